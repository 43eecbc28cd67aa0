import { counted, quoted } from '../../base/text.js';
import { addInstance, badInput, type Column, type ImportContext, type Slots, type SourceRecord } from '../incoming.js';
import type { InputFile } from '../sources/input-file.js';
import { linesOf } from '../sources/text.js';

interface RecField {
  readonly name: string;
  text: string;
}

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
  for await (const { lines, first } of linesOf(file, context)) {
    const done: Paragraph[] = [];
    for (const [at, whole] of lines.entries()) {
      const isComment: boolean = !joining && whole.startsWith('#');
      const joins: boolean = !isComment && whole.endsWith('\\') && /\\*$/.exec(whole)![0].length % 2 === 1;
      const line = joins ? whole.slice(0, -1) : whole.endsWith(' ') ? whole.replace(/(\\ *) $/, '$1') : whole;
      const last = open?.fields.at(-1);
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
  if (comments > 0)
    context.notes.add(`${file.name}: ${counted(comments, 'comment line was', 'comment lines were')} left out.`);
}

async function hasSeveralKinds(file: InputFile, context: ImportContext): Promise<boolean> {
  let kinds = 0;
  for await (const paragraphs of paragraphsOf(file, context)) {
    for (const { fields } of paragraphs) {
      if (kinds === 0 || fields.some(({ name }) => name === '%rec')) kinds++;
      if (kinds > 1) return true;
    }
  }
  return false;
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

/** An empty field, followed by fields whose names start with its name and `_`, is an instance of a group. */
function slotsOf(fields: readonly RecField[], root: Column): Slots {
  const top = { prefix: '', column: root, slots: [] as Slots, columns: [] as Column[] };
  const open = [top];
  const close = () => {
    const { column, columns } = open.pop()!;
    column.arrange(columns);
  };
  for (const [at, { name, text }] of fields.entries()) {
    while (!name.startsWith(open.at(-1)!.prefix)) close();
    const group = open.at(-1)!;
    const column = group.column.child(name.slice(group.prefix.length));
    group.columns.push(column);
    const value = text.trim();
    if (value) addInstance(group.slots, column, value);
    else if (fields[at + 1]?.name.startsWith(`${name}_`)) {
      open.push({ prefix: `${name}_`, column, slots: [], columns: [] });
      addInstance(group.slots, column, open.at(-1)!.slots);
    } else group.slots[column.position] ??= '';
  }
  while (open.length > 0) close();
  return top.slots;
}

export async function* readRec(file: InputFile, context: ImportContext): AsyncGenerator<SourceRecord[]> {
  const origin = { file: file.name, folder: file.folder, kind: 'tree' } as const;
  const { table } = context.options;
  const marksKind = table === undefined && (await hasSeveralKinds(file, context));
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
      if (!named) return [{ origin, line, slots: slotsOf(marked, context.root) }];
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
