import { type CompletionItem, CompletionItemKind, type CompletionList } from 'vscode-languageserver';
import { utf8Bytes } from '../base/bytes.js';
import { hintFor } from '../records/drafts/template.js';
import { formatValue } from '../records/format-record.js';
import { everyField, type Field, parseEntries } from '../records/parse-records.js';
import { linkChoices, matcherOf, pathsFrom, valuesInUse } from '../relation/typing/look-ups.js';
import { type Position, type Range, rangeOnLine } from '../relation/typing/positions.js';
import type { TypedFile } from '../relation/typing/typed-file.js';
import type { TypedRelation } from '../relation/typing/typed-relation.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { fold } from '../schema/words.js';
import type { RecordDocument } from './documents.js';
import { type ReadLine, readLine } from './record-line.js';

const MOST_OFFERED = 100;

interface Offer extends Pick<CompletionItem, 'label' | 'kind' | 'detail'> {
  readonly text: string;
}

/** The attributes that can stand on this line. The parser tells its group, when the line is made a stray one. */
function attributesFitting(schema: Schema, file: TypedFile, { line, text, start }: ReadLine): Attribute[] {
  const index = file.indexAt(line);
  // A blank line is still part of the paragraph above, and typing on it joins that to the next.
  const [own, next] = file.paragraphs.slice(index, index + 2);
  const lines = (own!.text + (next?.text ?? '')).split('\n');
  const before = lines.slice(0, line - own!.firstLine).map((one) => `${one}\n`);
  const at = utf8Bytes(before.join('')).length;
  const probed = [...before, `${text.slice(0, start)}?\n`, lines.slice(before.length + 1).join('\n')].join('');
  for (const { mistakes, fields } of parseEntries(schema, utf8Bytes(probed))) {
    const probe = mistakes.find((mistake) => mistake.start === at);
    if (!probe) continue;
    const group = everyField(fields).findLast((field) => field.attribute === probe.attribute && field.start < at);
    const taken = new Set((group?.fields ?? fields).map(({ attribute }) => attribute));
    return (probe.attribute?.children ?? schema.attributes).filter((one) => one.repeats || !taken.has(one));
  }
  return [];
}

function nameOffers(relation: TypedRelation, { file, purpose }: RecordDocument, read: ReadLine): Offer[] {
  const hasColon = read.colon < read.text.length;
  const names = attributesFitting(relation.schema!, file, read).map((attribute) => ({
    label: attribute.name,
    kind: attribute.type === 'group' ? CompletionItemKind.Struct : CompletionItemKind.Field,
    detail: hintFor(attribute),
    text: attribute.name + (hasColon ? '' : attribute.type === 'group' ? ':' : ': '),
  }));
  if (hasColon || read.start > 0 || (read.line > 0 && file.lineAt(read.line - 1).trim())) return names;
  const header = purpose ? '%0 V' : `%0 V ${relation.numbers.next}`;
  return [...names, { label: header, kind: CompletionItemKind.Keyword, detail: 'a new record', text: header }];
}

/** Those that are used most, without sorting all. Equals stay in their order. */
function commonest<Item>(items: readonly Item[], countOf: (item: Item) => number): Item[] {
  const counts = Float64Array.from(items, countOf);
  const least = counts.toSorted().at(-MOST_OFFERED) ?? 0;
  const above = [...items.keys()].filter((at) => counts[at]! > least).sort((a, b) => counts[b]! - counts[a]!);
  for (let at = 0; at < items.length && above.length < MOST_OFFERED; at++) if (counts[at] === least) above.push(at);
  return above.map((at) => items[at]!);
}

function valueOffers(relation: TypedRelation, file: TypedFile, { attribute, text }: Field, typed: string): Offer[] {
  const { type, choices } = attribute;
  if (type === 'image' || type === 'file') {
    return pathsFrom(relation, typed, MOST_OFFERED).map((path) => {
      return {
        label: path,
        kind: path.endsWith('/') ? CompletionItemKind.Folder : CompletionItemKind.File,
        text: path,
      };
    });
  }
  const fits = matcherOf(typed);
  const counts = valuesInUse(relation, file, attribute, type === 'link' ? '' : typed);
  // The value that is being typed does not vouch for itself.
  if (counts.has(text)) counts.set(text, counts.get(text)! - 1);
  const countOf = (value: string) => counts.get(value) ?? 0;
  if (type === 'link') {
    const targets = linkChoices(relation, attribute).filter(({ folded }) => fits(folded));
    return commonest(targets, ({ key }) => countOf(key)).map(({ key, title }) => {
      return { label: title, kind: CompletionItemKind.Reference, detail: key, text: key };
    });
  }
  const values = choices?.filter((one) => fits(fold(one))) ?? [...counts.keys()].filter((one) => countOf(one) > 0);
  return commonest(values, countOf).map((value) => ({
    label: value.replace(/\s+/g, ' '),
    kind: choices ? CompletionItemKind.EnumMember : CompletionItemKind.Value,
    detail: `used ${countOf(value)}×`,
    text: value,
  }));
}

function itemsOf(offers: readonly Offer[], range: Range, filterText?: string): CompletionItem[] {
  return offers.map(({ text, ...offer }, at) => ({
    ...offer,
    sortText: String(at).padStart(4, '0'),
    filterText,
    textEdit: { range, newText: text },
    // The text is indented as it should be.
    insertTextMode: 1,
  }));
}

export function completionsAt(document: RecordDocument, { line, character }: Position): CompletionList | null {
  const { relation, file, lineEnd } = document;
  const read = readLine(file, line);
  const { text, field, start, colon } = read;
  const cursor = Math.min(character, text.length);
  if (!relation?.schema || /^(#|\+|%0\s)/.test(text.slice(start))) return null;
  if (cursor <= colon) {
    const range = rangeOnLine(line, Math.min(start, cursor), Math.max(cursor, read.nameEnd));
    return { isIncomplete: false, items: cursor < start ? [] : itemsOf(nameOffers(relation, document, read), range) };
  }
  if (!field || field.attribute.type === 'group') return null;
  const from = Math.min(read.valueStart, cursor);
  const typed = text.slice(from, cursor);
  const written = (value: string) =>
    formatValue(value, text.slice(0, start))
      .slice(from === colon + 1 ? 0 : 1, -1)
      .replaceAll('\n', lineEnd);
  const offers = valueOffers(relation, file, field, typed).map((offer) => ({ ...offer, text: written(offer.text) }));
  // They were chosen here, by words and without regard to accents, so the editor is to drop none and ask again.
  return {
    isIncomplete: true,
    items: itemsOf(offers, rangeOnLine(line, from, Math.max(cursor, read.end)), typed || undefined),
  };
}
