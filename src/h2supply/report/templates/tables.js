// A table that is wider than the page becomes a list of cards, in which each cell names its column.
function fitTables() {
  for (const table of document.querySelectorAll("table")) {
    const frame = table.parentElement;
    table.classList.remove("cards");
    if (frame.scrollWidth <= frame.clientWidth) continue;
    const [headings, ...rows] = table.rows;
    for (const cell of rows.flatMap((row) => [...row.cells])) cell.dataset.heading = headings.cells[cell.cellIndex].textContent;
    table.classList.add("cards");
  }
}
addEventListener("DOMContentLoaded", fitTables);
addEventListener("resize", fitTables);
addEventListener("toggle", fitTables, true);
addEventListener("beforeprint", () => document.querySelectorAll(".printed").forEach((details) => (details.open = true)));
