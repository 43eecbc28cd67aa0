/** `1 record`, `69,202 records`. Avoids Intl, which costs a small query several milliseconds to load. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}

export function capitalized(text: string): string {
  return text.replace(/^./u, (first) => first.toUpperCase());
}

const MOST_NAMED = 5;

/** The first few of some items, with commas between them and `…` for the rest. */
export function firstFew<Item>(items: readonly Item[], nameOf: (item: Item) => string): string {
  return items.slice(0, MOST_NAMED).map(nameOf).join(', ') + (items.length > MOST_NAMED ? ', …' : '');
}

/** A user's text inside a message: quoted, on one line, and cut when it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}…` : text);
}
