/** What drives a Helmholtz problem in space, in the region's units, where κ = −ik. */
import { type Complex, complex, exp, interleave, multiply, scale, subtract } from "../../numerics/complex.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { type Domain, placeSource } from "../geometry/domain.ts";
import type { Drive } from "../green/drive.ts";
import type { SpaceHelmholtzModel } from "../model.ts";
import { along, between, dot, lengthOf, stretch } from "../vectors.ts";

export interface Illumination {
  /** The cell in which the incident field is given, if there is one. */
  readonly cell?: number;
  drive(kappas: readonly Complex[]): Drive;
  /** The incident field for a cell's own κ, and its gradient. */
  at(kappa: Complex, position: SpacePoint): [value: Complex, gradient: Complex[]];
  /** The user's far field of the total less the incident field, from that of the layers. */
  farField(kappa: Complex, direction: SpacePoint, layers: Complex): Complex;
}

export function illuminate(domain: Domain, { incident }: SpaceHelmholtzModel): Illumination {
  const origin = stretch(domain.origin, 1 / domain.unit);
  const data = (kappas: readonly Complex[]): Drive["data"] => ({
    patterns: (condition) => [condition.data],
    amplitudes: kappas.map(() => [complex(1)]),
  });
  const farField: Illumination["farField"] = (kappa, direction, layers) =>
    scale(multiply(layers, exp(scale(kappa, dot(direction, origin)))), domain.unit);
  if (!incident)
    return { drive: (kappas) => ({ data: data(kappas) }), at: () => [complex(0), Array(3).fill(complex(0))], farField };
  if ("direction" in incident) {
    const { direction } = incident;
    // The phase is measured from the user's origin.
    const wave = (kappa: Complex, position: SpacePoint): Complex =>
      exp(scale(kappa, -dot(direction, along(position, origin))));
    return {
      cell: 0,
      drive: (kappas) => ({
        data: data(kappas),
        incident: { cell: 0, at: (position) => interleave(kappas.map((kappa) => wave(kappa, position))) },
      }),
      at(kappa, position) {
        const value = wave(kappa, position);
        return [value, direction.map((part) => multiply(value, scale(kappa, -part)))];
      },
      farField,
    };
  }
  const source = placeSource(domain, incident.source, "incident.source");
  const strength = 1 / domain.unit;
  return {
    cell: source.cell,
    drive: (kappas) => ({
      data: data(kappas),
      sources: [{ ...source, strengths: kappas.map(() => complex(strength)), lead: 0 }],
    }),
    at(kappa, position) {
      const offset = between(source.position, position);
      const distance = lengthOf(offset);
      const value = scale(exp(scale(kappa, -distance)), strength / (4 * Math.PI * distance));
      const slope = multiply(value, complex(kappa.re + 1 / distance, kappa.im));
      return [value, offset.map((part) => scale(slope, -part / distance))];
    },
    farField(kappa, direction, layers) {
      const own = scale(
        exp(scale(kappa, dot(direction, source.position))),
        source.cell === 0 ? 0 : strength / (4 * Math.PI),
      );
      return farField(kappa, direction, subtract(layers, own));
    },
  };
}
