/** One figure of a paper beside the same figure computed here. */
export interface Row {
  readonly name: string;
  readonly published: string;
  readonly computed: string;
  readonly agrees: boolean;
}

export function near(name: string, published: number, computed: number, within: number): Row {
  const digits = Math.max(0, 1 - Math.floor(Math.log10(within)));
  return {
    name,
    published: `${published} ± ${within}`,
    computed: computed.toFixed(digits),
    agrees: Math.abs(computed - published) <= within,
  };
}

export function below(name: string, bound: number, computed: number): Row {
  return { name, published: `< ${bound}`, computed: computed.toPrecision(3), agrees: computed < bound };
}
