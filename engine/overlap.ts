/**
 * Keeps up to `depth` actions under way, so that the host prepares one while the back end works on another. After a
 * failure no more are started.
 */
export async function overlapping<Item>(
  items: Iterable<Item>,
  action: (item: Item) => Promise<void>,
  depth = 2,
): Promise<void> {
  const waiting = [...items].reverse();
  const work = async (): Promise<void> => {
    try {
      while (waiting.length > 0) await action(waiting.pop() as Item);
    } finally {
      waiting.length = 0;
    }
  };
  await Promise.all(Array.from({ length: depth }, work));
}
