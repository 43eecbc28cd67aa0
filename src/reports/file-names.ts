const MOST_BYTES = 120;
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(?= *(\.|$))/i;

/** Good on every system, and never a path, a hidden file or a flag. */
function plainName(wish: string): string {
  const cleaned = wish
    .slice(0, 4 * MOST_BYTES)
    .toWellFormed()
    .normalize('NFC')
    .replace(/\s+/g, ' ')
    .replace(/[/\\:*?"<>|\p{Cc}\p{Cf}]+/gu, '-')
    .replace(/^[-. ]+/, '');
  const cut = new TextDecoder().decode(Buffer.from(cleaned).subarray(0, MOST_BYTES), { stream: true });
  return cut.replace(/[-. ]+$/, '').replace(DEVICE, '$1_');
}

/** Hands out the names of a report's files, no two alike even on a disk that is blind to case. */
export class FileNames {
  /** For each name that is taken, the last number that was put after it. */
  readonly #taken = new Map<string, number>();

  constructor(private readonly extension: string) {}

  next(wish: string, fallback: string): string {
    const ending = `.${this.extension}`;
    const stem = plainName(wish.endsWith(ending) ? wish.slice(0, -ending.length) : wish) || fallback;
    const keyOf = (name: string) => name.toLowerCase().toUpperCase().normalize('NFD');
    let [name, number] = [stem, this.#taken.get(keyOf(stem)) ?? 1];
    while (this.#taken.has(keyOf(name))) name = `${stem}-${++number}`;
    this.#taken.set(keyOf(name), 1).set(keyOf(stem), number);
    return name + ending;
  }
}
