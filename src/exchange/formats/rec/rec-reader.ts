import { counted, quoted } from '../../../base/text.js';
import { badInput, type Column, type ImportContext, type SourceRecord } from '../../incoming.js';
import type { InputFile } from '../../sources/input-file.js';
import { linesOf } from '../../sources/text.js';
import { type RecField, RecLayout } from './rec-layout.js';

interface Paragraph {
  readonly line: number;
  readonly fields: RecField[];
}

/** The attribute that tells the kinds of record apart, in a file that has several. */
const KIND_HEADING = 'RecordType';

async function* paragraphsOf(file: InputFile, context: ImportContext): AsyncGenerator<Paragraph[]> {
  let open: Paragraph | undefined;
  let joining = false;
  let comments = 0;
  const swallowed: number[] = [];
  for await (const { lines, first } of linesOf(file, context)) {
    const done: Paragraph[] = [];
    for (const [at, whole] of lines.entries()) {
      const isComment: boolean = !joining && whole.startsWith('#');
      const joins: boolean = !isComment && whole.endsWith('\\');
      const line = joins ? whole.slice(0, -1) : whole.endsWith(' ') ? whole.replace(/(\\ *) $/, '$1') : whole;
      const last = open?.fields.at(-1);
      if (joining && /^[a-z]\w*:(?: |$)/i.test(line)) swallowed.push(first + at);
      if (joining) last!.text += line;
      else if (isComment) comments += /-\*-|^#\s*(?:End of .*)?$/.test(line) ? 0 : 1;
      else if (last && line.startsWith('+')) last.text += `\n${line.replace(/^\+ ?/, '')}`;
      else if (line.trim() === '' && !joins) {
        if (open) done.push(open);
        open = undefined;
      } else {
        const field = /^\s*(%?\p{L}[\p{L}\p{M}\d_-]*)\s*:[ \t]?/u.exec(line);
        if (!field) {
          const wayOut = 'A line of a rec file is "Name: value", or starts with "+" to go on with a value.';
          throw badInput(file.name, first + at, `${quoted(line)} is not a field. ${wayOut}`);
        }
        open ??= { line: first + at, fields: [] };
        open.fields.push({ name: field[1]!, text: line.slice(field[0].length) });
      }
      joining = joins;
    }
    yield done;
  }
  if (open) yield [open];
  if (swallowed.length > 0) {
    const what = `${counted(swallowed.length, 'line looks like a field, but is', 'lines look like fields, but are')} joined to the line before, which ends in a backslash`;
    context.notes.add(`${file.name}:${swallowed[0]}: ${what}. To keep them apart, put a space after the backslash.`);
  }
  if (comments > 0)
    context.notes.add(`${file.name}: ${counted(comments, 'comment line was', 'comment lines were')} left out.`);
}

/** Reads the whole file for what one record cannot show. */
async function lookAhead(file: InputFile, context: ImportContext, layout: RecLayout): Promise<{ kindCount: number }> {
  let kindCount = 0;
  for await (const paragraphs of paragraphsOf(file, context)) {
    for (const { fields } of paragraphs) {
      const isDescriptor = fields.some(({ name }) => name === '%rec');
      if (kindCount === 0 || isDescriptor) kindCount++;
      if (isDescriptor) layout.hasDescriptor = true;
      else layout.learn(fields);
    }
  }
  return { kindCount };
}

/** Passes on what a Schema can say of a record descriptor. The values have the last word on each rule. */
function declareRules(descriptor: readonly RecField[], root: Column): void {
  const declared = (name: string) => root.children.find(({ heading }) => heading === name)?.declared ?? {};
  const wordsOf = (text: string) =>
    text
      .replace(/\(.*?\)/g, ' ')
      .trim()
      .split(/\s+/);
  const typedefs = descriptor.filter(({ name }) => name === '%typedef').map(({ text }) => wordsOf(text));
  for (const { name, text } of descriptor) {
    const words = wordsOf(text);
    if (name === '%mandatory' || name === '%key') for (const word of words) declared(word).required = true;
    if (name === '%key' || name === '%singular') for (const word of words) declared(word).unique = true;
    if (name !== '%type') continue;
    const [, type, ...choices] = typedefs.find(([typeName]) => typeName === words[1]) ?? words;
    if (type === 'enum') for (const field of words[0]!.split(',')) declared(field).choices = choices;
  }
}

export async function* readRec(file: InputFile, context: ImportContext): AsyncGenerator<SourceRecord[]> {
  const origin = { file: file.name, folder: file.folder, kind: 'tree' } as const;
  const { table } = context.options;
  const layout = new RecLayout(file.name, context);
  const { kindCount } = await lookAhead(file, context, layout);
  const marksKind = table === undefined && kindCount > 1;
  const descriptors: RecField[] = [];
  const kinds = new Set<string>();
  let kind = '';
  for await (const paragraphs of paragraphsOf(file, context)) {
    yield paragraphs.flatMap(({ line, fields }) => {
      const named = fields.find(({ name }) => name === '%rec');
      if (named) kind = named.text.trim().split(/\s/)[0]!;
      if (kind) kinds.add(kind);
      if (table !== undefined && kind !== table) return [];
      const marked = marksKind ? [{ name: KIND_HEADING, text: kind }, ...fields] : fields;
      if (!named) return [{ origin, line, slots: layout.slotsOf(marked) }];
      descriptors.push(...fields);
      for (const { name, text } of fields) if (name === '%doc') context.comments.add(`${kind}: ${text.trim()}`);
      return [];
    });
  }
  const listed = [...kinds].join(', ');
  if (table && !kinds.has(table)) throw badInput(file.name, undefined, `It has no %rec: ${table}. It has: ${listed}.`);
  declareRules(descriptors, context.root);
  if (marksKind) {
    const what = `It has several kinds of record (${listed}), which ${KIND_HEADING} tells apart.`;
    context.notes.add(`${file.name}: ${what} For one kind alone, use --table NAME.`);
  }
}
