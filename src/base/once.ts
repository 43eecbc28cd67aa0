/** Gives a function that makes a thing when it is first asked for, and gives the same one after that. */
export function once<T extends object>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
