/** What a file's name cannot hold, or seldom does. In a name, `_`, `-` or a space stands for any of them. */
const UNSPELLABLE = /[/\\:*?"<>|\s]/;
const SEPARATORS = /[/\\:*?"<>|\s_-]/g;
const IN_WORD = /^[\p{L}\p{M}\p{N}]/u;
/** As in `1987.1a`, the usual name of an object's part. */
const PART_LETTER = /^\p{L}(?![\p{L}\p{M}\p{N}])/u;

const exactForm = (text: string) => text.toLowerCase().normalize('NFC');
const looseForm = (exact: string) => exact.replace(SEPARATORS, '_');

export interface NumberedRecord {
  readonly id: number;
  readonly number: string;
}

export interface Match {
  /** Several if the name fits them equally well. */
  readonly records: readonly NumberedRecord[];
  /** The name goes on as a longer number would, so it may be of a part that has no record. */
  readonly isGuess: boolean;
}

type Entry = NumberedRecord & { readonly exact: string };

export function withoutExtension(path: string): string {
  return path.replace(/\.(?=\d*[a-z])[a-z\d]{1,8}$/i, '');
}

/** Tells which record a file is of, by the number that its name starts with or that its folder has. */
export class NumberMatcher {
  readonly #byLooseForm = new Map<string, Entry[]>();

  constructor(records: Iterable<NumberedRecord>) {
    for (const record of records) {
      const exact = exactForm(record.number);
      const alike = this.#byLooseForm.get(looseForm(exact)) ?? [];
      if (!alike.some((other) => other.id === record.id && other.exact === exact)) alike.push({ ...record, exact });
      this.#byLooseForm.set(looseForm(exact), alike);
    }
  }

  /** `path` has `/` between its parts. A number may span them, as `MS/4` does in `MS/4.pdf`. */
  match(path: string): Match | undefined {
    const text = exactForm(withoutExtension(path));
    const slashes = Array.from(text.matchAll(/\//g), ({ index }) => index);
    const starts = [0, ...slashes.map((slash) => slash + 1)];
    const nameStart = starts.at(-1)!;
    const ends = Array.from({ length: text.length - nameStart }, (_, at) => text.length - at).filter((end) => {
      const rest = text.slice(end);
      return !IN_WORD.test(rest) || (/\d/.test(text[end - 1]!) && PART_LETTER.test(rest));
    });
    const [byName, byFolder] = [this.#longest(text, starts, ends), this.#longest(text, starts, slashes.reverse())];
    if (!byName) return byFolder && { records: byFolder.records, isGuess: false };
    if (byFolder && !byName.spelt.startsWith(byFolder.spelt) && !byName.spelt.startsWith(looseForm(byFolder.spelt))) {
      const others = byFolder.records.filter(({ id }) => !byName.records.some((record) => record.id === id));
      if (others.length > 0) return { records: [...byName.records, ...others], isGuess: false };
    }
    return { records: byName.records, isGuess: IN_WORD.test(byName.rest) || /^\.\d/.test(byName.rest) };
  }

  #longest(text: string, starts: readonly number[], ends: readonly number[]) {
    for (const end of ends) {
      for (const start of starts.filter((one) => one < end)) {
        const spelt = text.slice(start, end);
        const records = this.#spelt(spelt);
        if (records.length > 0) return { records, spelt, rest: text.slice(end) };
      }
    }
    return undefined;
  }

  /** `MS_4` is the number `MS_4` if there is one, and else `MS/4`. */
  #spelt(spelt: string): Entry[] {
    const alike = this.#byLooseForm.get(looseForm(spelt)) ?? [];
    const same = alike.filter(({ exact }) => exact === spelt);
    const fits = ({ exact }: Entry) =>
      exact.split('').every((sign, at) => sign === spelt[at] || UNSPELLABLE.test(sign));
    const found = same.length > 0 ? same : alike.filter(fits);
    return found.filter(({ id }, at) => found.findIndex((other) => other.id === id) === at);
  }
}
