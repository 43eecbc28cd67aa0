import { addTo, groupBy } from '../base/group-by.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { INDENT } from './format-record.js';
import { identifyRecord } from './identity.js';
import { linesOf, reindented, textOfItem, valueIn } from './outline.js';
import { Rivals } from './rivals.js';
import { valueKey } from './rules.js';
import { commentsWithin, type Line, outlineBy, readsAsOutlined, valuesUnder } from './schema-outline.js';

/** A value that a combined record has no place for. It stays there as a comment. */
export interface SetAside {
  /** The record that it came from. */
  readonly id: number;
  readonly attribute: string;
  readonly text: string;
}

const SET_ASIDE = '# from record';

const attributeOf = (line: Line) => line.meaning?.attribute;
const isBare = (line: Line) => valueIn(line) === '';
const instancesIn = (lines: readonly Line[], attribute: Attribute | undefined) =>
  lines.filter((line) => attributeOf(line) === attribute && valuesUnder([line]).length > 0);

/** Whether one instance says all that another does. */
function covers(one: Line, other: Line): boolean {
  if (attributeOf(other)!.type !== 'group') return valueIn(one) === valueIn(other);
  return other.children.every(
    (line) =>
      valuesUnder([line]).length === 0 || instancesIn(one.children, attributeOf(line)).some((own) => covers(own, line)),
  );
}

/** Whether two instances differ in something of which there can be only one. */
function disagree(one: Line, other: Line): boolean {
  if (attributeOf(other)!.type !== 'group') return valueIn(one) !== valueIn(other);
  return other.children.some((line) => {
    const attribute = attributeOf(line);
    if (!attribute || attribute.repeats || valuesUnder([line]).length === 0) return false;
    return instancesIn(one.children, attribute).some((own) => disagree(own, line));
  });
}

const picturesIn = (lines: readonly Line[]) =>
  lines.flatMap((line) => (attributeOf(line)?.type === 'image' && valueIn(line)) || []);

/** Whether it has a region whose picture is named further out. */
function needsOuterPicture(line: Line): boolean {
  if (attributeOf(line)?.type === 'region') return true;
  return picturesIn(line.children).length === 0 && line.children.some(needsOuterPicture);
}

/** A record that takes in the lines of others. Its own lines stay as they are, unless `mayLink` turns one down. */
export class Combination {
  readonly setAside: SetAside[] = [];
  readonly #lines: Line[];
  #from: number;

  constructor(
    private readonly schema: Schema,
    id: number,
    text: string,
    /** False for a link that would lead the record to itself. */
    private readonly mayLink: (link: Attribute, key: string, holder: number) => boolean,
  ) {
    this.#from = id;
    this.#lines = this.#withoutSelfLinks(outlineBy(schema, text));
  }

  get text(): string {
    return this.#lines.map(textOfItem).join('');
  }

  /** False where odd indents would make the lines read otherwise than they were meant. */
  get readsBack(): boolean {
    return readsAsOutlined(this.schema, this.#lines);
  }

  add(id: number, text: string): void {
    this.#from = id;
    // Its marks for git say that it is a record of its own, which it no longer is.
    const { content } = identifyRecord(text);
    this.#merge(this.#lines, this.#withoutSelfLinks(outlineBy(this.schema, content)), '', true);
  }

  #withoutSelfLinks(lines: readonly Line[]): Line[] {
    return lines.map((line) => {
      const attribute = attributeOf(line);
      if (attribute?.link && !isBare(line) && !this.mayLink(attribute, valueIn(line), this.#from)) {
        return this.#asComment(line);
      }
      return { ...line, children: this.#withoutSelfLinks(line.children) };
    });
  }

  #asComment(line: Line): Line {
    for (const { attribute, text } of valuesUnder([line])) {
      this.setAside.push({ id: this.#from, attribute: attribute.path, text });
    }
    const comments = linesOf(reindented(textOfItem(line), line.indent, '')).map(
      (text) => `${line.indent}${SET_ASIDE} ${this.#from}: ${text}`,
    );
    return { ...line, text: comments.join(''), name: undefined, meaning: undefined, children: [] };
  }

  /** Adds to the lines of the record, or of one of its groups, what those of the other record have more. */
  #merge(own: Line[], others: readonly Line[], usualIndent: string, hadSamePictures: boolean): void {
    const [ownPictures, otherPictures] = [picturesIn(own), picturesIn(others)];
    const hasSamePictures =
      hadSamePictures && (ownPictures.length === 0 || ownPictures.join('\n') === otherPictures.join('\n'));
    const plainText = (line: Line) => textOfItem(line).trim();
    const unread = new Set(own.filter((line) => !attributeOf(line)).map(plainText));
    const byAttribute = groupBy(own, attributeOf);
    const lists = new Map<Attribute, { rivals: Rivals; spellings: Set<string | undefined> }>();
    const listOf = (attribute: Attribute) => {
      if (!lists.has(attribute)) {
        const standing = instancesIn(byAttribute.get(attribute) ?? [], attribute);
        lists.set(attribute, {
          rivals: new Rivals(standing),
          spellings: new Set(standing.flatMap((one) => spellingKey(one) ?? [])),
        });
      }
      return lists.get(attribute)!;
    };
    const notes: Line[] = [];
    /** The line that was put last, and where. The next of its attribute follows it. */
    let latest: { line: Line | undefined; at: number } | undefined;
    const put = (at: number, line?: Line) => {
      let next = at;
      while (next < own.length && !own[next]!.name) next++;
      const model = own[next] ?? own.findLast(({ name }) => name);
      const lines = [...notes.splice(0), ...(line ? [line] : [])].map((one) =>
        indented(one, model?.indent ?? usualIndent),
      );
      own.splice(at, 0, ...lines);
      latest = { line, at: at + lines.length - 1 };
      const attribute = line && attributeOf(line);
      if (attribute && !attribute.repeats) addTo(byAttribute, attribute, lines.at(-1)!);
    };
    const lastUpTo = (attribute: Attribute) =>
      latest?.line && attributeOf(latest.line) === attribute
        ? latest.at
        : own.findLastIndex((one) => (attributeOf(one)?.index ?? Infinity) <= attribute.index);

    for (const line of others) {
      const attribute = attributeOf(line);
      if (!attribute) {
        if (unread.has(plainText(line))) continue;
        // A `+` line that continues nothing would, in a new place, continue some value.
        if (!line.name) notes.push(/^\s*\+/.test(line.text) ? this.#asComment(line) : line);
        else put(own.length, line);
        continue;
      }
      if (isBare(line) && line.children.length === 0) continue;
      const list = attribute.repeats ? listOf(attribute) : undefined;
      const rivals = list?.rivals.like(line) ?? instancesIn(byAttribute.get(attribute) ?? [], attribute);
      const fits = hasSamePictures || !needsOuterPicture(line);
      const twin = fits ? twinOf(line, rivals) : rivals.find((one) => covers(one, line) && isPlain(line));
      if (twin) {
        notes.push(...commentsWithin(line).filter(({ text }) => !twin.text.includes(text)));
        if (notes.length > 0) put(own.indexOf(twin));
        list?.rivals.noteValues(twin, line);
        if (attribute.type === 'group')
          this.#merge(twin.children, line.children, twin.indent + INDENT, hasSamePictures);
        continue;
      }
      const hasRoom = list ? !list.spellings.has(spellingKey(line)) : rivals.length === 0;
      let place = lastUpTo(attribute) + 1;
      while (own[place]?.text.trimStart().startsWith(SET_ASIDE)) place++;
      // The first line of the record is its `%0` line.
      put(own === this.#lines ? Math.max(1, place) : place, fits && hasRoom ? line : this.#asComment(line));
    }
    put(own.length);
  }
}

/** A value on a group's own line is a mistake, which merging the group would lose. */
function isPlain(line: Line): boolean {
  return attributeOf(line)!.type !== 'group' || isBare(line);
}

/** The instance that is the same as this one, though one of the two may say more. */
function twinOf(line: Line, rivals: readonly Line[]): Line | undefined {
  const candidates = rivals.filter((one) => isPlain(line) || valueIn(one) === valueIn(line));
  if (!attributeOf(line)!.repeats) return candidates.find((one) => !disagree(one, line));
  if (valuesUnder([line]).length === 0) return undefined;
  return candidates.find((one) => covers(one, line)) ?? candidates.find((one) => covers(line, one));
}

/** Equal for values that are the same, case and accents aside. In a path they count, so it has none. */
function spellingKey(line: Line): string | undefined {
  const attribute = attributeOf(line)!;
  return ['group', 'image', 'file', 'region'].includes(attribute.type) ? undefined : valueKey(attribute, valueIn(line));
}

function indented(line: Line, indent: string, from = line.indent): Line {
  return {
    ...line,
    text: reindented(line.text, from, indent),
    indent: line.indent.startsWith(from) ? indent + line.indent.slice(from.length) : line.indent,
    children: line.children.map((child) => indented(child, indent, from)),
  };
}
