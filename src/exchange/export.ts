import { QdbError } from '../base/errors.js';
import type { Progress } from '../base/reporter.js';
import type { SearchOptions } from '../query/answer.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import { EXPORT_FORMATS, type ExportFormat } from './export-formats.js';

export interface ExportOptions extends SearchOptions {
  /** Only the records that this finds. */
  readonly query?: string;
  /** Only these attributes; a group stands for all that is in it. */
  readonly attributes?: readonly string[];
  /** In CSV, TSV and XLSX, begin each row with the record's number, as `_id`. */
  readonly ids?: boolean;
  /** In CSV, TSV and XLSX, give each row its number and version, so that an import takes only what was edited. */
  readonly forEditing?: boolean;
  /** In CSV and TSV, begin with the byte-order mark by which Excel knows UTF-8. The default is `forEditing`. */
  readonly bom?: boolean;
  /** Called as a long export goes on. */
  readonly onProgress?: (progress: Progress) => void;
}

/** A short export is not worth the count that a progress bar needs. */
const PROGRESS_STEP = 2000;

export async function* runExport(
  relation: Relation,
  format: ExportFormat,
  options: ExportOptions,
): AsyncGenerator<Uint8Array> {
  const { query = '', attributes: names, ids, forEditing, bom = forEditing, onProgress, ...search } = options;
  if (forEditing && !['csv', 'tsv', 'xlsx'].includes(format))
    throw new QdbError('usage', `A sheet for editing is csv, tsv or xlsx, and cannot be ${format}.`);
  const numbering = forEditing ? await relation[INTERNAL].numbering() : undefined;
  const write = await EXPORT_FORMATS[format].load();
  const rest = relation.stream(query, search)[Symbol.asyncIterator]();
  try {
    // The first hit comes before any output, so that a bad query gives none, and the Schema is that of the hits.
    const first = await rest.next();
    const hits = async function* () {
      let total: number | undefined;
      let done = 0;
      for (let next = first; !next.done; next = await rest.next()) {
        yield next.value;
        if (!onProgress || ++done % PROGRESS_STEP !== 0) continue;
        total ??= Math.min(
          await relation.count(query, { ...search, onWarning: () => {} }),
          search.limit ?? Number.POSITIVE_INFINITY,
        );
        onProgress({ task: 'Exporting', done, total, unit: 'records' });
      }
      if (total !== undefined) onProgress?.({ task: 'Exporting', done, total: done, unit: 'records' });
    };
    const { name } = relation;
    const { schema, attributes, fill } = await relation[INTERNAL].columns(names);
    // The classic format labels a value by its attribute's place in the Schema.
    if ((forEditing || format === 'classic') && names?.some((one) => relation.schema.find(one).length === 0)) {
      const what = forEditing ? 'A sheet for editing' : 'The classic format';
      throw new QdbError('usage', `${what} has the relation's own attributes, and none from behind a link.`);
    }
    const editing =
      numbering &&
      (await import('./editing/sheet-columns.js')).editingLayout(
        schema,
        attributes ?? schema.attributes,
        name,
        numbering,
      );
    if (bom && (format === 'csv' || format === 'tsv')) yield Buffer.from('\ufeff');
    for await (const piece of write(schema, fill(hits()), { attributes, ids, editing, name })) {
      yield typeof piece === 'string' ? Buffer.from(piece) : piece;
    }
  } finally {
    await rest.return?.();
  }
}
