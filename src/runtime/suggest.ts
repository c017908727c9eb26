const LONGEST_COMPARED = 200;

/** `Did you mean "x"?` for the candidate nearest to `word`, when one is near enough to be a typo. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_COMPARED) return undefined;
  const wanted = word.toLowerCase();
  let reach = Math.min(3, Math.max(1, Math.floor(word.length / 3)));
  let nearest: string | undefined;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > reach) continue;
    const edits = distance(wanted, candidate.toLowerCase(), reach);
    if (edits > reach) continue;
    nearest = candidate;
    reach = edits - 1;
  }
  return nearest === undefined ? undefined : `Did you mean ${JSON.stringify(nearest)}?`;
}

/** Edit distance that counts a swap of neighbours as one edit, and gives up once past `reach`. */
function distance(a: string, b: string, reach: number): number {
  let older: number[] = [];
  let previous = [...Array(b.length + 1).keys()];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    let least = i;
    for (let j = 1; j <= b.length; j++) {
      let edits = Math.min(previous[j]! + 1, row[j - 1]! + 1, previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) edits = Math.min(edits, older[j - 2]! + 1);
      row.push(edits);
      least = Math.min(least, edits);
    }
    if (least > reach) return least;
    [older, previous] = [previous, row];
  }
  return previous[b.length]!;
}
