const waiters = new WeakMap<AbortSignal, Set<(reason: unknown) => void>>();

/** One listener serves all who wait on a signal, since Node warns of a leak past ten. */
function waitersOf(signal: AbortSignal): Set<(reason: unknown) => void> {
  const known = waiters.get(signal);
  if (known) return known;
  const created = new Set<(reason: unknown) => void>();
  waiters.set(signal, created);
  signal.addEventListener(
    "abort",
    () => {
      for (const reject of created) reject(signal.reason);
    },
    { once: true },
  );
  return created;
}

/** Settles like `promise`, or rejects with the signal's reason as soon as it is aborted. */
export function abortable<Value>(promise: Promise<Value>, signal?: AbortSignal): Promise<Value> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const others = waitersOf(signal).add(reject);
    promise.then(resolve, reject).finally(() => others.delete(reject));
    if (signal.aborted) reject(signal.reason);
  });
}
