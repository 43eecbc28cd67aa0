import { allDrafts, discardDrafts, keepDraft, randomName, type StoredDraft } from './draft-store.js';
import type { Editor } from './editor.js';

/** Keeps the browser's copy of one form up to date. */
export class KeptDraft {
  /** A new one with each opening, so that two tabs never write over each other. */
  readonly id = randomName();
  /** False while the browser refuses to take it. */
  isSafe = true;
  #isLeft = false;
  #isStored = false;
  #hasEnded = false;

  constructor(
    readonly page: string,
    /** The draft that it goes on from, which it replaces. */
    private former: StoredDraft | undefined,
  ) {}

  update(editor: Editor): void {
    // A save or an upload may end after its form was left, when a later form has taken the draft over.
    if (this.#hasEnded || (this.#isLeft && !allDrafts().some(({ id }) => id === this.id))) return;
    const { catalog, state, base } = editor;
    if (!editor.isUnsaved) {
      this.#remove();
      return;
    }
    const hasTitle = catalog.titleParts(state).length > 0;
    const title = hasTitle || base ? catalog.titleOf({ ...state, id: base?.id ?? 0 }) : 'A new record';
    this.isSafe = keepDraft({ id: this.id, relation: catalog.name, page: this.page, title, time: Date.now(), state });
    this.#isStored ||= this.isSafe;
    if (this.isSafe && this.former) void discardDrafts([this.former.id]);
    if (this.isSafe) this.former = undefined;
  }

  leave(): void {
    this.#isLeft = true;
  }

  end({ discards }: { discards: boolean }): void {
    if (discards) this.#remove();
    this.#hasEnded = true;
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  #remove(): void {
    if (this.#isStored || this.former) void discardDrafts([this.id, ...(this.former ? [this.former.id] : [])]);
    [this.#isStored, this.isSafe, this.former] = [false, true, undefined];
  }
}
