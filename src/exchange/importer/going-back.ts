import { counted } from '../../base/text.js';
import type { StoredRecord } from '../../records/stored-record.js';
import type { TextValues } from '../../records/values.js';
import type { Relation } from '../../relation/relation.js';
import { type Place, placeOf } from '../incoming.js';
import type { Patch } from './converter.js';
import type { Plan } from './plan.js';

/** Notices when an import with `--key` undoes later work, as an old export does. */
export class GoingBack {
  readonly #returned: { id: number; place: string }[] = [];

  constructor(
    _relation: Relation,
    _plan: Plan,
    /** The lowest number that no record has had. */
    private readonly nextNumber: number,
  ) {}

  changed(_row: Place, _stored: StoredRecord, _patch: Patch): void {}

  added(row: Place, id: number, _values: TextValues): void {
    if (id < this.nextNumber) this.#returned.push({ id, place: placeOf(row) });
  }

  async notes(): Promise<string[]> {
    const [first] = this.#returned;
    if (!first) return [];
    return [
      `${counted(this.#returned.length, 'deleted record returns', 'deleted records return')}, first record ${first.id} (${first.place}).`,
    ];
  }
}
