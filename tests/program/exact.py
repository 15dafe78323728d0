"""The exact temperature in a block, as a series of mirror images."""
from dataclasses import dataclass

import numpy as np
from scipy.special import erf


@dataclass
class Block:
    size: tuple
    rows: list  # (time, x, y, power); with pulses, one lit stretch
    conductivity: float = 42
    heat_capacity: float = 990 * 4420
    spot: float = 20e-6
    interval: float = 1e-5

    def __post_init__(self):
        time, x, y, power = np.array(self.rows).T
        self.fired = np.arange(time[0], time[-1] - 1e-6 * self.interval, self.interval)
        self.x, self.y = np.interp(self.fired, time, x), np.interp(self.fired, time, y)
        delivered = np.concatenate([[0], np.cumsum(power[:-1] * np.diff(time))])
        self.energy = 0.77 * np.diff(np.interp(np.append(self.fired, time[-1]), time, delivered))

    def settings(self):
        return {"Material/Conductivity": self.conductivity, "Material/Specific heat": 1000,
                "Material/Density": self.heat_capacity / 1000, "Laser/Spot radius": self.spot,
                "Laser/Pulse interval": self.interval}

    def line(self, at, source, length, spread):
        """Between two adiabatic walls, from the part of a new Gaussian that lies between them."""
        first, total = (self.spot / 2) ** 2, 0
        variance, width = first + spread, np.sqrt(2 * first * spread / (first + spread))
        for image in [sign * at + 2 * n * length for n in range(-3, 4) for sign in (1, -1)]:
            middle = (first * image + spread * source) / variance
            share = (erf((length - middle) / width) + erf(middle / width)) / 2
            total = total + share * np.exp(-(image - source) ** 2 / (2 * variance))
        return total / np.sqrt(2 * np.pi * variance)

    def sources(self, time):
        """The firing times, places and energies of the pulses so far."""
        lit = self.fired <= time + 1e-12
        return self.fired[lit], self.x[lit], self.y[lit], self.energy[lit]

    def temperature(self, point, time):
        fired, x, y, energy = self.sources(time)
        age = np.maximum(time - fired, 1e-15)
        spread = 2 * self.conductivity / self.heat_capacity * age
        variance, depth = (self.spot / 2) ** 2 + spread, self.size[2] - point[2]
        images = sum((-1) ** n * np.exp(-(depth - 2 * n * self.size[2]) ** 2 / (2 * variance))
                     for n in range(-4, 5)) * 2 / np.sqrt(2 * np.pi * variance)
        modes = sum(np.cos(wave * depth) * np.exp(-wave ** 2 * variance / 2)
                    for wave in np.pi * (np.arange(4) + 0.5) / self.size[2]) * 2 / self.size[2]
        down = np.where(variance < self.size[2] ** 2, images, modes)
        plan = (self.line(point[0], x, self.size[0], spread)
                * self.line(point[1], y, self.size[1], spread))
        return 300 + np.sum(energy * plan * down) / self.heat_capacity


class ContinuousBlock(Block):
    """The same under a beam that shines without a break, by Gauss quadrature over its past."""

    def sources(self, time):
        times, x, y, power = np.array(self.rows).T
        speed = np.max(np.hypot(np.diff(x), np.diff(y)) / np.diff(times))
        cuts, variance = [time], self.spot ** 2 / 4
        alpha = self.conductivity / self.heat_capacity
        while cuts[-1] > times[0]:
            step = min(variance / (2 * alpha), np.sqrt(variance) / max(speed, 1e-9))
            cuts.append(cuts[-1] - step)
            variance += 2 * alpha * step
        cuts = np.unique(np.clip([*cuts, *times], times[0], np.clip(time, times[0], times[-1])))
        nodes, weights = np.polynomial.legendre.leggauss(5)
        halves = np.diff(cuts)[:, None] / 2
        fired = (cuts[:-1, None] + halves * (1 + nodes)).ravel()
        lit = power[np.minimum(np.searchsorted(times, fired), len(times)) - 1]
        return (fired, np.interp(fired, times, x), np.interp(fired, times, y),
                0.77 * lit * (halves * weights).ravel())


def at_speed(corners, speed, power):
    """The rows of a polyline."""
    lengths = np.hypot(*np.diff(np.array(corners), axis=0).T)
    times = np.concatenate([[0], np.cumsum(lengths)]) / speed
    return [(time, x, y, power) for time, (x, y) in zip(times, corners)]
