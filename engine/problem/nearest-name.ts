/** The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into the other. */
function editDistance(first: string, second: string): number {
  const rows = [Array.from({ length: second.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= first.length; i++) {
    const row = [i];
    for (let j = 1; j <= second.length; j++) {
      const replaced = rows[i - 1][j - 1] + (first[i - 1] === second[j - 1] ? 0 : 1);
      row[j] = Math.min(replaced, rows[i - 1][j] + 1, row[j - 1] + 1);
      const swapped = i > 1 && j > 1 && first[i - 1] === second[j - 2] && first[i - 2] === second[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[first.length][second.length];
}

/** Longer names are not compared, since the cost is quadratic. */
const LONGEST_COMPARED = 64;

/** How unlike two words are, or infinity if one is not a plausible slip for the other. */
function unlikeness(written: string, known: string): number {
  const shorter = Math.min(written.length, known.length);
  const longer = Math.max(written.length, known.length);
  if (longer > LONGEST_COMPARED) return Infinity;
  const distance = editDistance(written, known);
  const slip = distance < shorter && distance <= Math.max(1, Math.round(longer / 3));
  const abbreviation = shorter >= 3 && (known.startsWith(written) || written.startsWith(known));
  if (!slip && !abbreviation) return Infinity;
  // Of two names equally far, the one of the same length is likelier: "sihn" is "sinh", not "sin".
  return shorter === longer ? distance : distance + 0.5;
}

/** The known name that `name` most likely stands for, ignoring case, if any is close. The earlier wins a tie. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const written = name.toLowerCase();
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const distance = unlikeness(written, candidate.toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}
