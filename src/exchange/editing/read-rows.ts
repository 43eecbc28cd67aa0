import type { Plan } from '../importer/plan.js';
import type { SourceRecords } from '../importer/source-records.js';
import { badRecord, ID_HEADING, type Place, placeOf, type SourceRecord, VERSION_HEADING } from '../incoming.js';
import type { MovedCells } from './moved-cells.js';
import type { SheetColumn } from './sheet-columns.js';
import { SheetRow } from './sheet-row.js';
import { hashOf, parseVersion } from './version-cell.js';

export type ReadRow =
  | { readonly kind: 'new'; readonly source: SourceRecord }
  /** `differs` is set if any cell is not as exported, which may yet be a spreadsheet's respelling. */
  | { readonly kind: 'exported'; readonly row: SheetRow; readonly stated: number; readonly differs: boolean };

const placeIn = ({ origin, line }: Place): Place => ({ origin, line });

/** A row in which several cells differ, by all that it holds. */
interface Rewritten {
  readonly place: Place;
  readonly content: string;
}

/** Sorting some columns without the rest gives rows the cells of other rows, and each would look like an edit. */
function refuseMixedRows(rewritten: readonly Rewritten[], exported: ReadonlyMap<string, Place | 'unedited'>): void {
  for (const { place, content } of rewritten) {
    const other = exported.get(content);
    if (!other || other === 'unedited') continue;
    const what = `This row holds what ${placeOf(other)} was exported with`;
    const cause = `as if the sheet was sorted without ${ID_HEADING} and ${VERSION_HEADING}`;
    const wayOut = 'Undo that in the spreadsheet. If it is meant, import the two rows separately.';
    throw badRecord(place, `${what}, ${cause}. Nothing was imported. ${wayOut}`);
  }
}

/** The rows of a sheet for editing, each record's once. Refuses those whose number and version cannot be trusted. */
export async function* readRows(
  records: SourceRecords,
  { sheet, converter }: Plan,
  columns: readonly SheetColumn[],
  moved: MovedCells,
): AsyncGenerator<ReadRow> {
  const met = new Map<number, Rewritten>();
  const exported = new Map<string, Place | 'unedited'>();
  const rewritten: Rewritten[] = [];
  for await (const batch of records.batches('Importing')) {
    for (const source of batch) {
      const refuse = (what: string, wayOut: string) => badRecord(source, `${what} Nothing was imported. ${wayOut}`);
      const cell = String(source.slots[sheet!.version.position] ?? '');
      const number = sheet!.id && String(source.slots[sheet!.id.position] ?? '');
      if (number === '' || (number === undefined && cell === '')) {
        yield { kind: 'new', source };
        continue;
      }
      const version = parseVersion(cell);
      if (!version) {
        const wayOut = `Copy it back from the export, or empty ${number ? ID_HEADING : 'it'} to add the row as a new record.`;
        throw refuse(`The cell under ${VERSION_HEADING} ${cell ? 'was changed' : 'is empty'}.`, wayOut);
      }
      // A spreadsheet may have written 1,234 or 1234.00.
      const stated = number
        ? Number(number.replace(/[.,]00?$/, '').replace(/(?<=\d)[\s.,'](?=\d{3})/g, ''))
        : version.id;
      if (!Number.isInteger(stated)) throw refuse(`${ID_HEADING} is no number.`, `Put ${version.id} back.`);
      const row = new SheetRow(source, version, columns, converter);
      const compared = row.compared();
      const [was, is] = (['was', 'is'] as const).map((side) => {
        const text = compared.map((one) => one[side]).join();
        return hashOf(text) + hashOf(`.${text}`);
      }) as [string, string];
      const own = { place: placeIn(source), content: is };
      const twin = met.get(stated);
      if (twin?.content === is) continue;
      if (twin) {
        const emptied = number ? ID_HEADING : VERSION_HEADING;
        const wayOut = `Remove one of the rows, or empty ${emptied} in the one that is a new record.`;
        throw refuse(`Record ${stated} is also at ${placeOf(twin.place)}, with other values.`, wayOut);
      }
      met.set(stated, own);
      moved.add(own.place, compared);
      const differing = compared.filter((one) => one.was !== one.is).length;
      if (differing > 1) rewritten.push(own);
      if (exported.get(was) !== 'unedited') exported.set(was, differing > 0 ? own.place : 'unedited');
      yield { kind: 'exported', row, stated, differs: differing > 0 };
    }
  }
  refuseMixedRows(rewritten, exported);
}
