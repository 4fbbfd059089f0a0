/** A Helmholtz problem in the region's units, where κ = −ik. */
import { createDomain, type Domain, placeSource, slownessOf } from "../geometry/cells.ts";
import { rescale } from "../geometry/region.ts";
import { createRings } from "../geometry/rings.ts";
import { type Complex, complex, complexAt, exp, multiply, scale } from "../numerics/complex.ts";
import { green } from "../operator/green.ts";
import type { LayoutMaker } from "../panels/layout.ts";
import { type Boundary, cutBoundary, type Law } from "../panels/pieces.ts";
import type { Component } from "../panels/potentials.ts";
import { steadyMaker } from "../panels/steady.ts";
import type { BoundaryFunction, LocalCondition } from "../problem/model.ts";
import type { Point } from "../problem/types.ts";
import type { CurveFunction } from "../quadrature/mesh.ts";
import { findRims, type Rims } from "../smooth/rims.ts";
import type { HelmholtzModel } from "./types.ts";

/** The incident field, which is given in one cell. */
export interface Wave {
  readonly cell: number;
  readonly source?: Point;
  at(kappa: Complex, x: number, y: number, component: Component): Complex;
}

export interface Setting {
  readonly boundary: Boundary;
  /** If the trapezoid rule is to be used. */
  readonly rims?: Rims;
  readonly maker: LayoutMaker;
  readonly gradient: boolean;
  readonly wave?: Wave;
  /** For each cell, its wavenumber over the outer one. */
  readonly slowness: readonly number[];
}

/** The phase is measured from the user's origin. */
function planeWave({ origin, unit }: Domain, direction: Point): Wave {
  return {
    cell: 0,
    at(kappa, x, y, component) {
      const value = exp(scale(kappa, -(direction[0] * (x + origin[0] / unit) + direction[1] * (y + origin[1] / unit))));
      return component === "value" ? value : multiply(value, scale(kappa, -direction[component]));
    },
  };
}

function pointSource(domain: Domain, at: Point): Wave {
  const { x: fromX, y: fromY, cell } = placeSource(domain, at, "incident.source");
  const radial = new Float64Array(4);
  return {
    cell,
    source: [fromX, fromY],
    at(kappa, x, y, component) {
      const offset = [x - fromX, y - fromY];
      const distance = Math.hypot(...offset);
      green(2, kappa.re, kappa.im, distance, radial);
      if (component === "value") return scale(complexAt(radial, 0), 1 / (2 * Math.PI));
      return scale(complexAt(radial, 1), -offset[component] / (2 * Math.PI * distance * distance));
    },
  };
}

/** Data have a real and an imaginary column; a coefficient's extra terms are its imaginary part and the impedance. */
function lawOf(domain: Domain, { type, coefficient, impedance, data }: LocalCondition<Complex>): Law {
  const parts = (own: BoundaryFunction<Complex> | undefined, power: number): (CurveFunction | undefined)[] =>
    (["re", "im"] as const).map((part) => rescale(domain, own && ((place) => own(place)[part]), power));
  if (type === "dirichlet") return { type, data: parts(data, 0) };
  const [real, imaginary] = parts(coefficient, 1);
  return { type, coefficient: real, extras: [imaginary, rescale(domain, impedance, 0)], data: parts(data, 1) };
}

export function createSetting({ boundaries, incident, speed, gradient }: HelmholtzModel, target: number): Setting {
  const domain = createDomain(createRings(boundaries, target), boundaries);
  const slowness = slownessOf(domain, boundaries, speed);
  const wave =
    incident && ("source" in incident ? pointSource(domain, incident.source) : planeWave(domain, incident.direction));
  const boundary = cutBoundary(domain, boundaries, (condition) => lawOf(domain, condition), target);
  return {
    boundary,
    rims: gradient ? undefined : findRims(boundary),
    gradient,
    maker: steadyMaker(2, target, gradient),
    wave,
    slowness,
  };
}

export function kappaOf({ boundary }: Setting, wavenumber: Complex): Complex {
  return scale(complex(wavenumber.im, -wavenumber.re), boundary.domain.unit);
}
