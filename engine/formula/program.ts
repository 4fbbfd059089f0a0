/** A formula as steps for a stack machine. Running one takes no recursion, however long the formula is. */
import { type Complex, complex, modulus, subtract } from "../numerics/complex.ts";

export type Operation =
  | { readonly type: "unary"; readonly apply: (value: Complex) => Complex }
  | { readonly type: "binary"; readonly apply: (left: Complex, right: Complex) => Complex };

export type Step =
  | Operation
  | { readonly type: "value"; readonly value: Complex }
  | { readonly type: "variable"; readonly index: number };

export function run(steps: readonly Step[], variables: readonly Complex[]): Complex {
  const stack: Complex[] = [];
  let top = -1;
  for (const step of steps) {
    if (step.type === "value") stack[++top] = step.value;
    else if (step.type === "variable") stack[++top] = variables[step.index];
    else if (step.type === "unary") stack[top] = step.apply(stack[top]);
    else {
      top--;
      stack[top] = step.apply(stack[top], stack[top + 1]);
    }
  }
  return stack[0];
}

/** Does once the operations whose operands are all constant. Nothing is reordered, so results keep every bit. */
export function foldConstants(steps: readonly Step[]): Step[] {
  const folded: Step[] = [];
  for (const step of steps) {
    folded.push(step);
    if (step.type === "value" || step.type === "variable") continue;
    const tail = folded.slice(step.type === "unary" ? -2 : -3);
    if (tail.slice(0, -1).every(({ type }) => type === "value")) {
      folded.splice(-tail.length, tail.length, { type: "value", value: run(tail, []) });
    }
  }
  return folded;
}

/** The relative error granted to each input and operation: generous enough for the special functions. */
const STEP_ERROR = 1e-14;

/**
 * A running bound on the rounding error in the value. An operand's error is carried through an operation by moving the
 * operand that far along the real axis, which stays on one side of the cuts of `sqrt`, `log` and `^`.
 */
export function estimateRoundingError(steps: readonly Step[], variables: readonly Complex[]): number {
  const stack: { value: Complex; moved: Complex; error: number }[] = [];
  function push(value: Complex, ...alternatives: Complex[]): void {
    const changes = alternatives.map((other) => modulus(subtract(other, value)));
    const error = [STEP_ERROR * modulus(value), ...changes]
      .filter(Number.isFinite)
      .reduce((sum, part) => sum + part, 0);
    stack.push({ value, moved: complex(value.re + error, value.im), error });
  }
  for (const step of steps) {
    if (step.type === "value") push(step.value);
    else if (step.type === "variable") push(variables[step.index]);
    else if (step.type === "unary") {
      const [operand] = stack.splice(-1);
      push(step.apply(operand.value), step.apply(operand.moved));
    } else {
      const [left, right] = stack.splice(-2);
      push(
        step.apply(left.value, right.value),
        step.apply(left.moved, right.value),
        step.apply(left.value, right.moved),
      );
    }
  }
  return stack[0].error;
}
