import { type SemanticTokens, SemanticTokensBuilder } from 'vscode-languageserver';
import { GrammarError } from '../../grammar/errors.js';
import { Digits, Name, NameOption, Quoted, tokenizeSchema } from '../../grammar/schema-tokens.js';
import type { Attribute } from '../schema/schema.js';
import type { RecordDocument } from './documents.js';
import { type ReadLine, readLines } from './record-line.js';

export const COLOURS = [
  'keyword',
  'comment',
  'property',
  'struct',
  'number',
  'string',
  'enumMember',
  'type',
  'operator',
] as const;
type Colour = (typeof COLOURS)[number];
type Paint = (line: number, start: number, end: number, colour: Colour | undefined) => void;

/** Plain text keeps the editor's own colour. */
const VALUE_COLOURS: Partial<Record<Attribute['type'], Colour>> = {
  integer: 'number',
  real: 'number',
  date: 'number',
  image: 'string',
  file: 'string',
  region: 'string',
  link: 'type',
};

function painted(work: (paint: Paint) => void): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  work((line, start, end, colour) => {
    if (colour && end > start) builder.push(line, start, end - start, COLOURS.indexOf(colour), 0);
  });
  return { data: builder.build().data };
}

function paintLine(paint: Paint, { line, text, start, end, nameEnd, valueStart, field }: ReadLine, isDeleted: boolean) {
  if (field) {
    const { type, choices } = field.attribute;
    paint(line, start, nameEnd, type === 'group' ? 'struct' : 'property');
    paint(line, valueStart, end, choices ? 'enumMember' : VALUE_COLOURS[type]);
  } else if (/^%0(\s|$)/.test(text.slice(start))) paint(line, start, end, 'keyword');
  else if (isDeleted || text[start] === '#') paint(line, start, end, 'comment');
  else if (text[start] === '+') paint(line, start, start + 1, 'operator');
}

export function recordColours({ file }: RecordDocument, first: number, last: number): SemanticTokens {
  return painted((paint) => {
    for (const paragraph of file.paragraphs.slice(file.indexAt(first), file.indexAt(last) + 1)) {
      for (const read of readLines(file.schema, paragraph)) {
        if (read.line >= first && read.line <= last)
          paintLine(paint, read, file.recordAt(read.line)?.kind === 'deleted');
      }
    }
  });
}

/** Up to its first mistake. */
function tokensOf(text: string): ReturnType<typeof tokenizeSchema> {
  try {
    return tokenizeSchema(text);
  } catch (error) {
    if (error instanceof GrammarError) return tokensOf(text.slice(0, error.start));
    throw error;
  }
}

/** A line at a time, so that an open quote costs only its own line's colours. */
export function schemaColours(schemaText: string, first: number, last: number): SemanticTokens {
  return painted((paint) => {
    for (const [line, text] of schemaText.split(/\r?\n/).entries()) {
      if (line < first || line > last) continue;
      const tokens = tokensOf(text);
      let end = 0;
      for (const [at, { tokenType, image, startOffset }] of tokens.entries()) {
        const isType = tokens[at - 1]?.tokenType === NameOption && tokens[at - 1]!.image === 'type';
        const ofName = isType ? 'type' : 'property';
        const ofOther = tokenType === Digits ? 'number' : image.length > 1 ? 'keyword' : 'operator';
        end = startOffset + image.length;
        paint(line, startOffset, end, tokenType === Name ? ofName : tokenType === Quoted ? 'string' : ofOther);
      }
      if (/^\s*#/.test(text.slice(end))) paint(line, text.indexOf('#', end), text.length, 'comment');
    }
  });
}
