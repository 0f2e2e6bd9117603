"""The distributions of wind and price, by the few functions that the model needs of them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr


class Distribution(ABC):
    """A random variable X. Every method works on arrays."""

    has_steps: ClassVar[bool] = False
    """Whether F jumps."""

    @property
    @abstractmethod
    def top(self) -> float:
        """The largest value that X takes."""

    @abstractmethod
    def cdf(self, x: ArrayLike) -> np.ndarray:
        """Return F(x) = P(X <= x)."""

    @abstractmethod
    def shortfall(self, x: ArrayLike) -> np.ndarray:
        """Return L(x) = E[max(x - X, 0)], which is the integral of F."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, size: int) -> np.ndarray:
        """Return `size` independent random values of X."""

    def capped_mean(self, cap: ArrayLike) -> np.ndarray:
        """Return the mean of X clipped to the range from 0 to `cap`."""
        return np.asarray(cap) - self.shortfall(cap) + self.shortfall(0.0)

    def cap_for(self, mean: ArrayLike) -> np.ndarray:
        """Return the cap at which `capped_mean` equals `mean`, which must be within reach."""
        # The function is concave, so Newton's steps rise to the root without passing it.
        cap = np.array(mean, float)
        for _ in range(100):
            missing = mean - self.capped_mean(cap)
            if np.all(missing <= 1e-13 * self.top):
                break
            cap = np.minimum(cap + missing / np.maximum(1 - self.cdf(cap), 1e-16), self.top)
        return cap


@dataclass(frozen=True)
class Normal(Distribution):
    mean: float
    sd: float

    @property
    def top(self) -> float:
        return self.mean + 7 * self.sd  # what lies beyond is lost in rounding

    def cdf(self, x: ArrayLike) -> np.ndarray:
        return ndtr((np.asarray(x) - self.mean) / self.sd)

    def shortfall(self, x: ArrayLike) -> np.ndarray:
        u = (np.asarray(x) - self.mean) / self.sd
        return self.sd * (u * ndtr(u) + np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi))

    def draw(self, rng: np.random.Generator, size: int) -> np.ndarray:
        return rng.normal(self.mean, self.sd, size)


@dataclass(frozen=True)
class Uniform(Distribution):
    low: float
    high: float

    @property
    def top(self) -> float:
        return self.high

    def cdf(self, x: ArrayLike) -> np.ndarray:
        return np.clip((np.asarray(x) - self.low) / (self.high - self.low), 0, 1)

    def shortfall(self, x: ArrayLike) -> np.ndarray:
        within = self.cdf(x) ** 2 * (self.high - self.low) / 2
        return within + np.maximum(np.asarray(x) - self.high, 0)

    def draw(self, rng: np.random.Generator, size: int) -> np.ndarray:
        return rng.uniform(self.low, self.high, size)

    def cap_for(self, mean: ArrayLike) -> np.ndarray:
        width = self.high - self.low
        above = np.asarray(mean) - self.shortfall(0.0) - self.low
        root = np.sqrt(np.maximum(1 - 2 * above / width, 0))
        return self.low + np.where(above > 0, 2 * above / (1 + root), above)


class Empirical(Distribution):
    """The distribution of observed values, each as likely as any other."""

    has_steps = True

    def __init__(self, values: ArrayLike) -> None:
        self._values, counts = np.unique(np.asarray(values, float), return_counts=True)
        self._weights = counts / counts.sum()
        self._cdf = np.append(0, counts.cumsum() / counts.sum())
        self._partial_mean = np.append(0, (self._weights * self._values).cumsum())
        self._caps = np.append(0, self._values[self._values > 0])
        self._capped_means = self.capped_mean(self._caps)

    @property
    def top(self) -> float:
        return float(self._values[-1])

    def cdf(self, x: ArrayLike) -> np.ndarray:
        return self._cdf[self._rank(x)]

    def shortfall(self, x: ArrayLike) -> np.ndarray:
        rank = self._rank(x)
        return np.asarray(x) * self._cdf[rank] - self._partial_mean[rank]

    def draw(self, rng: np.random.Generator, size: int) -> np.ndarray:
        return rng.choice(self._values, size, p=self._weights)

    def cap_for(self, mean: ArrayLike) -> np.ndarray:
        return np.interp(np.asarray(mean, float), self._capped_means, self._caps)

    def _rank(self, x: ArrayLike) -> np.ndarray:
        return np.searchsorted(self._values, np.asarray(x, float), side="right")
