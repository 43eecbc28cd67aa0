import { hexFingerprint } from '../../base/hashing.js';
import { counted } from '../../base/text.js';
import { type TextValues, valuesAt } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { Relation } from '../../relation/relation.js';
import { type Attribute, leavesOf } from '../../schema/schema.js';
import { type Place, placeOf } from '../incoming.js';
import { cellWriter } from '../tabular/cells.js';
import type { Patch } from './converter.js';
import { deletedTexts, earlierValues } from './earlier-records.js';
import type { Plan } from './plan.js';

/** Notices when an import with `--key` undoes later work, as an old export does. */
export class GoingBack {
  readonly #cells: ReadonlyMap<Attribute, (values: TextValues) => string>;
  /** For each record that is changed, a fingerprint of each new value. */
  readonly #changed = new Map<number, { place: string; values: Map<Attribute, string> }>();
  /** The places of the rows that are added, by their key. */
  readonly #added = new Map<string | number, string>();

  constructor(
    private readonly relation: Relation,
    private readonly plan: Plan,
    /** The lowest number that no record has had. */
    private readonly nextNumber: number,
  ) {
    this.#cells = new Map(plan.schema.attributes.flatMap(leavesOf).map((leaf) => [leaf, cellWriter(leaf)]));
  }

  changed(row: Place, id: number, before: TextValues, patch: Patch): void {
    const after = Object.fromEntries(Object.entries({ ...before, ...patch }).filter(([, held]) => held !== null));
    const values = new Map<Attribute, string>();
    for (const [leaf, cellOf] of this.#cells) {
      const cell = cellOf(after as TextValues);
      if (cell !== cellOf(before)) values.set(leaf, hexFingerprint(cell));
    }
    this.#changed.set(id, { place: placeOf(row), values });
  }

  added(row: Place, id: number, values: TextValues): void {
    const { attribute } = this.plan.key!;
    const key = attribute ? valuesAt(values, attribute)[0] : id < this.nextNumber ? id : undefined;
    if (key !== undefined) this.#added.set(key, placeOf(row));
  }

  async #oldValues(): Promise<string[]> {
    const found: string[] = [];
    if (this.#changed.size === 0) return found;
    for (const earlier of await this.relation[INTERNAL].earlierTexts([...this.#changed.keys()])) {
      const change = this.#changed.get(earlier.id);
      // To repeat an import that was taken back is not to undo later work.
      if (!change?.values.size || earlier.undoes !== undefined) continue;
      const old = earlierValues(this.relation, earlier);
      for (const [leaf, fingerprint] of change.values) {
        if (hexFingerprint(this.#cells.get(leaf)!(old)) !== fingerprint) continue;
        found.push(`${leaf.path} of record ${earlier.id} (${change.place})`);
        change.values.delete(leaf);
      }
    }
    return found;
  }

  /** By number, that needs no history: no number is given out twice. */
  async #deletedRecords(): Promise<string[]> {
    const { attribute } = this.plan.key!;
    if (!attribute || this.#added.size === 0) return [...this.#added].map(([id, place]) => `record ${id} (${place})`);
    return (await deletedTexts(this.relation)).flatMap((earlier) => {
      const [key = ''] = valuesAt(earlierValues(this.relation, earlier), attribute);
      const place = earlier.undoes === undefined && this.#added.get(key);
      return place && this.#added.delete(key) ? `record ${earlier.id} (${place})` : [];
    });
  }

  /** Ask before the import is committed, or the history would hold that too. */
  async notes(): Promise<string[]> {
    const said = (found: readonly string[], one: string, several: string) =>
      found.length === 0
        ? []
        : `${counted(found.length, one, several)}${found.length > 1 ? ', such as' : ':'} ${found[0]}.`;
    const parts = [
      said(await this.#oldValues(), 'value goes back to what it once was', 'values go back to what they once were'),
      said(await this.#deletedRecords(), 'deleted record returns', 'deleted records return'),
    ].flat();
    if (parts.length === 0) return [];
    const wayOut = 'To edit in a spreadsheet and keep later work, export with --for-editing.';
    return [`Warning: this undoes later work. ${parts.join(' ')} ${wayOut}`];
  }
}
