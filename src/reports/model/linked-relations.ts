import { QdbError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text.js';
import type { Hit } from '../../query/answer.js';
import { valuesAt } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { Relation } from '../../relation/relation.js';
import { Columns, ReportRecord } from './report-record.js';

/** The relations that a report's links reach. A template cannot wait, so their records are fetched beforehand. */
export class LinkedRelations {
  /** The report's own first. */
  readonly all: Columns[];

  private constructor(own: Columns) {
    this.all = [own];
  }

  /** Makes names such as `Maker.Born` known to the columns. */
  static async open(own: Columns, warn: (message: string) => void): Promise<LinkedRelations> {
    const linked = new LinkedRelations(own);
    for (const { relation, schema, targets } of linked.all) {
      for (const link of schema.all.filter((attribute) => attribute.link)) {
        try {
          targets.set(link, { columns: linked.#columnsOf(await relation.target(link.path)), records: new Map() });
        } catch (error) {
          if (!(error instanceof QdbError)) throw error;
          warn(error.message);
        }
      }
    }
    return linked;
  }

  /** Fetches what these records link to, and what that links to in turn, with one look-up a link and step. */
  async fetch(hits: readonly Hit[], warn: (message: string) => void): Promise<void> {
    const known = new Map(this.all.map((columns) => [columns, new Map<number, ReportRecord>()]));
    const waiting: [Columns, readonly Hit[]][] = [[this.all[0]!, hits]];
    for (const [{ relation, targets }, from] of waiting) {
      for (const [link, { columns, records }] of targets) {
        const keys = [...new Set(from.flatMap(({ values }) => valuesAt(values, link)))].filter(
          (key) => !records.has(key),
        );
        if (keys.length === 0) continue;
        const found = await (await relation[INTERNAL].links()).records(link.path, keys);
        const [byId, fresh] = [known.get(columns)!, [] as Hit[]];
        for (const [at, target] of found.entries()) {
          if (target && !byId.has(target.id)) {
            byId.set(target.id, new ReportRecord(columns, target.record));
            fresh.push(target.record);
          }
          records.set(keys[at]!, target && { title: target.title, record: byId.get(target.id)! });
        }
        if (fresh.length > 0) waiting.push([columns, fresh]);
        const broken = from === hits ? keys.filter((_, at) => !found[at]) : [];
        if (broken.length > 0) {
          warn(
            `In ${link.path}, ${counted(broken.length, 'key leads', 'keys lead')} nowhere, such as ${quoted(broken[0]!)}.`,
          );
        }
      }
    }
  }

  #columnsOf(relation: Relation): Columns {
    const known = this.all.find((columns) => columns.relation.folder === relation.folder);
    if (!known) this.all.push(new Columns(relation));
    return known ?? this.all.at(-1)!;
  }
}
