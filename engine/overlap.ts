/** Starts each action before the last has ended, so that the host prepares one while the back end works on another. */
export async function overlapping<Item>(items: Iterable<Item>, action: (item: Item) => Promise<void>): Promise<void> {
  let previous: Promise<void> | undefined;
  for (const item of items) {
    const own = action(item);
    own.catch(() => undefined);
    await previous;
    previous = own;
  }
  await previous;
}
