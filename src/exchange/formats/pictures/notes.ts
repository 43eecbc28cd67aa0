import { counted } from '../../../base/text.js';
import { type CodePageGuess, describeGuess } from '../../sources/code-pages.js';
import type { Metadata, PictureReading } from './metadata.js';

/** What an owner may not want others to see. */
const PRIVATE: readonly (keyof Metadata)[] = ['People', 'Place', 'Latitude', 'Longitude', 'TagTree'];

/** Sums up, over all the pictures of an import, what was guessed and what was brought in. */
export class PictureNotes {
  readonly #guesses = new Map<string, { count: number; file: string; guess: CodePageGuess }>();
  readonly #holders = new Map<keyof Metadata, number>();
  #utcDates = 0;

  constructor(private readonly notes: Set<string>) {}

  add(file: string, { metadata, guesses, unreadableSidecars, hasUtcDate }: PictureReading): void {
    for (const sidecar of unreadableSidecars)
      this.notes.add(`${sidecar} cannot be read, and what it says was left out.`);
    for (const guess of guesses) {
      const before = this.#guesses.get(guess.page);
      // An unsure guess is the one to show.
      const shown = before && (before.guess.rival || !guess.rival) ? before : { file, guess };
      this.#guesses.set(guess.page, { ...shown, count: (before?.count ?? 0) + 1 });
    }
    for (const name of PRIVATE)
      if (metadata[name].length > 0) this.#holders.set(name, (this.#holders.get(name) ?? 0) + 1);
    if (hasUtcDate) this.#utcDates++;
  }

  finish(isStored: (name: keyof Metadata) => boolean): void {
    for (const { count, file, guess } of this.#guesses.values()) {
      const others = count > 1 ? ` and ${counted(count - 1, 'other picture')}` : '';
      this.notes.add(`The text of ${file}${others} is not in UTF-8, and was read as ${describeGuess(guess)}`);
    }
    if (this.#utcDates > 0 && isStored('Date')) {
      this.notes.add(`For ${counted(this.#utcDates, 'picture')} the time is from a .json sidecar, and so in UTC.`);
    }
    const stored = PRIVATE.filter((name) => this.#holders.has(name) && isStored(name));
    if (stored.length === 0) return;
    const what = stored.map((name) => `${name} (${counted(this.#holders.get(name)!, 'picture')})`).join(', ');
    const flags = stored.map((name) => `--drop ${name}`).join(' ');
    this.notes.add(`The tags brought in what may be private: ${what}. To leave that out, import with ${flags}`);
  }
}
