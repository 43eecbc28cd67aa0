import { Readable } from 'node:stream';
import yazl from 'yazl';
import { QdbError } from '../../../base/errors.js';
import { counted } from '../../../base/text.js';
import type { Hit } from '../../../query/answer.js';
import { inPieces, type Writer } from '../../outgoing.js';
import { columnsOf, type OutgoingColumn } from '../../tabular/layout.js';
import { columnName, escapedText } from './xlsx-values.js';

const MOST_ROWS = 1_048_575;
const LONGEST_CELL = 32_767;
const MOST_DECIMALS = 9;
/** After these come the styles for 1 to 9 decimals. */
const STYLES = { general: 0, text: 1, heading: 2 };

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const OPENXML = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${OPENXML}/spreadsheetml/2006/main"`;
const LINK = `${OPENXML}/officeDocument/2006/relationships`;

function links(targets: Record<string, string>): string {
  const each = Object.entries(targets).map(
    ([type, to]) => `<Relationship Id="${type}" Type="${LINK}/${type}" Target="${to}"/>`,
  );
  return `<Relationships xmlns="${OPENXML}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function styles(): string {
  const decimals = Array.from({ length: MOST_DECIMALS }, (_, at) => ({
    id: 164 + at,
    code: `0.${'0'.repeat(at + 1)}`,
  }));
  const style = (format: number, font = 0) =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  const font = (bold = '') => `<font>${bold}<sz val="11"/><name val="Calibri"/></font>`;
  return `<styleSheet ${MAIN}>
<numFmts count="${MOST_DECIMALS}">${decimals.map(({ id, code }) => `<numFmt numFmtId="${id}" formatCode="${code}"/>`).join('')}</numFmts>
<fonts count="2">${font()}${font('<b/>')}</fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="${3 + MOST_DECIMALS}">${style(0)}${style(49)}${style(49, 1)}${decimals.map(({ id }) => style(id)).join('')}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;
}

function fixedParts(name: string): Record<string, string> {
  const override = (part: string, type: string) =>
    `<Override PartName="/xl/${part}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const sheetName = escapedText(
    name
      .replace(/[[\]:*?/\\']/g, ' ')
      .slice(0, 31)
      .toWellFormed()
      .trim() || 'Records',
  );
  return {
    '[Content_Types].xml': `<Types xmlns="${OPENXML}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${override('workbook.xml', 'sheet.main')}${override('worksheets/sheet1.xml', 'worksheet')}${override('styles.xml', 'styles')}
</Types>`,
    '_rels/.rels': links({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${LINK}"><sheets><sheet name="${sheetName}" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': links({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    'xl/styles.xml': styles(),
  };
}

function textCell(place: string, text: string, style: number): string {
  return `<c r="${place}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapedText(text)}</t></is></c>`;
}

/** A number only where a spreadsheet keeps every digit of it. Dates are text, as most are before 1900 or inexact. */
function cellOf(place: string, text: string, numeric: boolean): string {
  const number = numeric && /^(?!-[0.]*$)-?(?:0|[1-9]\d*)(?:\.(\d+))?$/.exec(text);
  const decimals = number ? (number[1]?.length ?? 0) : 0;
  if (!number || decimals > MOST_DECIMALS || text.replace(/\D/g, '').length > 15)
    return textCell(place, text, STYLES.text);
  const style =
    decimals > 0 && (text.endsWith('0') || `${Number(text)}` !== text) ? STYLES.heading + decimals : STYLES.general;
  return `<c r="${place}" s="${style}"><v>${text}</v></c>`;
}

async function* sheetText(columns: readonly OutgoingColumn[], hits: AsyncIterable<Hit>): AsyncGenerator<string> {
  const names = columns.map((_, at) => columnName(at));
  // A column's own style keeps what is typed into its empty cells as text, too.
  const widths = columns.map(({ heading, numeric }, at) => {
    const width = Math.min(50, Math.max(numeric ? 10 : 24, heading.length + 2));
    return `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1" style="${numeric ? STYLES.general : STYLES.text}"/>`;
  });
  yield `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols>${widths.join('')}</cols><sheetData>
<row r="1">${columns.map(({ heading }, at) => textCell(`${names[at]}1`, heading, STYLES.heading)).join('')}</row>`;
  yield* inPieces(hits, (hit, position) => {
    if (position === MOST_ROWS) throw tooMuch(`A sheet holds ${counted(MOST_ROWS, 'record')}, and there are more`);
    const cells = columns.map(({ cell, numeric, heading }, at) => {
      const text = cell(hit);
      if (text.length > LONGEST_CELL) {
        throw tooMuch(
          `A cell holds ${counted(LONGEST_CELL, 'character')}, and ${heading} of record ${hit.id} has more`,
        );
      }
      return text && cellOf(`${names[at]}${position + 2}`, text, numeric);
    });
    return `<row r="${position + 2}">${cells.join('')}</row>\n`;
  });
  yield '</sheetData></worksheet>';
}

function tooMuch(reason: string): QdbError {
  return new QdbError('data', `${reason}. Export CSV or JSON instead, or leave some out with a query.`);
}

export const writeXlsx: Writer<Uint8Array> = async function* (schema, hits, options = {}) {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as Readable;
  for (const [part, xml] of Object.entries(fixedParts(options.name ?? '')))
    zip.addBuffer(Buffer.from(DECLARATION + xml), part);
  const sheet = Readable.from(sheetText(columnsOf(schema, options, false), hits), { objectMode: false });
  sheet.on('error', (error) => output.destroy(error));
  zip.on('error', (error) => output.destroy(error));
  zip.addReadStream(sheet, 'xl/worksheets/sheet1.xml');
  zip.end();
  try {
    yield* output;
  } finally {
    sheet.destroy();
  }
};
