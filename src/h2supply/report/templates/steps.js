// The pickers of a future and a year, which choose among the map's scenarios. Those are in that order.
const [futurePicker, yearPicker] = ["map-future", "map-year"].map(byId);
function drawStep() {
  scenarioPicker.selectedIndex = futurePicker.selectedIndex * yearPicker.length + yearPicker.selectedIndex;
  drawScenario();
}
for (const picker of [futurePicker, yearPicker]) picker.addEventListener("change", drawStep);
// A browser restores the pickers after Back, and only then shows the page.
addEventListener("pageshow", drawStep);
