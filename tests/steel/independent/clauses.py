"""Rolled I sections bent about the strong axis, and square tubes as braces, in SI."""
from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from .frame import Array, Forces
from .sections import Section

Ratios = dict[str, float]


@dataclass
class Design:
    s: Section
    fy: float
    e: float
    length: float
    segments: int = 1
    kx: float = 1
    top_braced: bool = False
    factored: bool = True

    @property
    def lb(self) -> float:
        return self.length / self.segments

    def split(self, moment: Array) -> list[Array]:
        step = (len(moment) - 1) // self.segments
        assert step % 4 == 0 and step * self.segments == len(moment) - 1
        return [moment[i * step:(i + 1) * step + 1] for i in range(self.segments)]

    def buckling_moment(self, m: Array) -> float:
        return max(0.0, float(-m.min())) if self.top_braced else float(abs(m).max())

    def euler(self) -> tuple[float, float]:
        rx, ry = self.s.radii()
        stiffness = pi**2 * self.e * self.s.area
        return stiffness * (rx / (self.kx * self.length))**2, stiffness * (ry / self.lb)**2

    def twisting(self, shear_modulus: float) -> float:
        s = self.s
        return (pi**2 * self.e * s.cw / self.lb**2 + shear_modulus * s.j) * s.area / (s.ix + s.iy)


def quarters(m: Array) -> tuple[float, float, float]:
    a, b, c = abs(m[::(len(m) - 1) // 4][1:4]) / max(abs(m).max(), 1e-9)
    return a, b, c


def cb(m: Array) -> float:
    a, b, c = quarters(m)
    return 12.5 / (2.5 + 3 * a + 4 * b + 3 * c)


def compression(d: Design, elastic: float) -> float:
    """AISC E3 and E7, which NBR 8800:2024 shares."""
    s, ratio = d.s, d.s.area * d.fy / elastic
    stress = d.fy * (0.658**ratio if ratio <= 2.25 else 0.877 / ratio)
    t = s.design_wall
    plates = ([(2, s.depth - 3 * t, t, 1.40, 0.20, 1.38), (2, s.width - 3 * t, t, 1.40, 0.20, 1.38)]
              if t else [(1, s.flat, s.web, 1.49, 0.18, 1.31),
                         (4, s.width / 2, s.flange, 0.56, 0.22, 1.49)])
    area = s.area
    for count, b, thickness, limit, c1, c2 in plates:
        if b / thickness > limit * sqrt(d.e / stress):
            z = c2 * limit * sqrt(d.e / stress) * thickness / b
            area -= count * b * thickness * max(0, 1 - (1 - c1 * z) * z)
    return float(stress * area)


def h1(d: Design, f: Forces, pushed: float, pulled: float, braced: float, unbraced: list[float],
       shear: float) -> Ratios:
    n = max(-f.axial.min() / pushed, f.axial.max() / pulled)
    m = max(abs(f.moment).max() / braced,
            *(d.buckling_moment(part) / mn for part, mn in zip(d.split(f.moment), unbraced)))
    return {"bending": m, "shear": abs(f.shear).max() / shear,
            "buckling": max(0, -f.axial.min() / pushed),
            "interaction": n + 8 * m / 9 if n >= 0.2 else n / 2 + m}


def aisc360(d: Design, f: Forces) -> Ratios:
    s, root, phi = d.s, sqrt(d.e / d.fy), 0.9 if d.factored else 1
    pushed, pulled = phi * compression(d, min(d.euler())), phi * s.area * d.fy
    if s.design_wall:
        return {"buckling": max(0, -f.axial.min() / pushed)}
    assert s.flat / s.web <= 3.76 * root and s.width / (2 * s.flange) <= root
    mp, mr = d.fy * s.zx, 0.7 * d.fy * s.sx
    braced = min(mp, mp - (mp - mr) * (s.width / (2 * s.flange) / root - 0.38) / 0.62)
    rts, j = sqrt(sqrt(s.iy * s.cw) / s.sx), s.j / (s.sx * (s.depth - s.flange))
    lp = 1.76 * s.radii()[1] * root
    lr = 1.95 * rts * root**2 / 0.7 * sqrt(j + sqrt(j * j + 6.76 * (0.7 / root**2)**2))
    u = (d.lb / rts)**2
    uniform = (mp - (mp - mr) * (d.lb - lp) / (lr - lp) if d.lb <= lr
               else s.sx * pi**2 * d.e * sqrt(1 + 0.078 * j * u) / u)
    web = s.flat / s.web / root
    shear = 0.6 * d.fy * s.depth * s.web * (1 if web <= 2.24 else phi * min(1, 2.542 / web))
    return h1(d, f, pushed, pulled, phi * braced,
              [phi * cb(m) * uniform for m in d.split(f.moment)], shear)


def nbr8800(d: Design, f: Forces) -> Ratios:
    """The edition of 2024."""
    s, root, gamma = d.s, sqrt(d.e / d.fy), 1.1 if d.factored else 1
    assert s.flat / s.web <= 1.10 * sqrt(5.34) * root
    mp, mr, ry = d.fy * s.zx, 0.7 * d.fy * s.sx, s.radii()[1]
    flange = (s.width / (2 * s.flange) / root - 0.38) / (0.83 / sqrt(0.7) - 0.38)
    unbraced = []
    for m in d.split(f.moment):
        c, beta = cb(m), mr / (d.e * s.j)
        limit = (1.38 * c * sqrt(s.iy * s.j) / (ry * s.j * beta)
                 * sqrt(1 + sqrt(1 + 27 * s.cw * beta**2 / (c * c * s.iy))))
        critical = c * pi**2 * d.e * s.iy / d.lb**2 * sqrt((s.cw + 0.039 * s.j * d.lb**2) / s.iy)
        line = mp - (mp - mr) * (d.lb / ry - 1.76 * root) / (limit - 1.76 * root)
        unbraced.append((line if d.lb / ry <= limit else critical) / gamma)
    return h1(d, f, compression(d, min(*d.euler(), d.twisting(77e9))) / gamma,
              s.area * d.fy / gamma, min(mp, mp - (mp - mr) * flange) / gamma, unbraced,
              0.6 * d.fy * s.depth * s.web / gamma)


def chi(slenderness: float, alpha: float) -> float:
    phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    return min(1, 1 / (phi + sqrt(phi**2 - slenderness**2)))


def cm(m: Array) -> float:
    """Table B.3 for a uniform load."""
    end, other = sorted((float(m[0]), float(m[-1])), key=abs, reverse=True)
    peak = float(m[abs(m).argmax()])
    span = peak if abs(peak) > 1.02 * abs(end) else float(m[len(m) // 2])
    psi = other / end if end else 1
    if abs(span) > abs(end):
        return 0.95 + 0.05 * end / span * (1 + 2 * psi if end / span < 0 and psi < 0 else 1)
    alpha = span / end
    return max(0.4, 0.2 + 0.8 * alpha if alpha >= 0 else 0.1 * max(1, 1 - psi) - 0.8 * alpha)


def en1993(d: Design, f: Forces) -> Ratios:
    """Classes 1 and 2 under low shear, by the general case of 6.3.2.2."""
    s, squash, mp = d.s, d.s.area * d.fy, d.s.zx * d.fy
    push = max(0.0, float(-f.axial.min()))
    deep = s.depth / s.width > 1.2
    ly, lz = sqrt(squash / d.euler()[0]), sqrt(squash / min(d.euler()[1], d.twisting(81e9)))
    ny = push / (chi(ly, 0.21 if deep else 0.34) * squash)
    nz = push / (chi(lz, 0.34 if deep else 0.49) * squash)
    shear_area = s.area - 2 * s.width * s.flange + (s.web + 2 * s.fillet) * s.flange
    shear = abs(f.shear).max() / (shear_area * d.fy / sqrt(3))
    if d.factored:
        eps, alpha = sqrt(235e6 / d.fy), min(1, 0.5 + push / (2 * s.flat * s.web * d.fy))
        assert s.flat / s.web <= 456 * eps / (13 * alpha - 1) and shear <= 0.5
        assert (s.width - s.web - 2 * s.fillet) / (2 * s.flange) <= 10 * eps
    a = min(0.5, 1 - 2 * s.width * s.flange / s.area)
    reduced = mp * np.minimum(1, (1 - abs(f.axial) / squash) / (1 - a / 2))
    bending, interaction = abs(f.moment).max() / mp, float((abs(f.moment) / reduced).max())
    for m in d.split(f.moment):
        qa, qb, qc = quarters(m)
        lateral = d.euler()[1]
        critical = (sqrt(35 / (1 + 9 * qa**2 + 16 * qb**2 + 9 * qc**2)) * lateral
                    * sqrt(s.cw / s.iy + 81e9 * s.j / lateral))
        reduction = chi(sqrt(mp / critical), 0.21 if s.depth / s.width <= 2 else 0.34)
        my = max(d.buckling_moment(m) / (reduction * mp), abs(m).max() / mp)
        kyy = cm(f.moment) * (1 + min(ly - 0.2, 0.8) * ny)
        kzy = 1 - 0.1 * min(lz, 1) * nz / (cm(m) - 0.25)
        kzy = min(kzy, 0.6 + lz) if lz < 0.4 else kzy
        bending, interaction = max(bending, my), max(interaction, ny + kyy * my, nz + kzy * my)
    return {"bending": bending, "shear": shear, "buckling": max(ny, nz), "interaction": interaction}
