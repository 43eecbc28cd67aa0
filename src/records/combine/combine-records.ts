import { addTo, groupBy } from '../../base/group-by.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { INDENT } from '../format-record.js';
import { identifyRecord } from '../identity.js';
import { linesOf, reindented, textOfItem, valueIn } from '../outline.js';
import { SHORT_LIST } from '../parse-records.js';
import { valueKey } from '../rules.js';
import { commentsWithin, type Line, outlineBy, readsAsOutlined, valuesUnder } from '../schema-outline.js';
import { type Gap, LineChain } from './line-chain.js';
import { Rivals } from './rivals.js';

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
const hasValues = (line: Line) => valuesUnder([line]).length > 0;
const isSetAside = ({ text }: Line) => text.trimStart().startsWith(SET_ASIDE);
const instancesIn = (lines: readonly Line[], attribute: Attribute | undefined) =>
  lines.filter((line) => attributeOf(line) === attribute && hasValues(line));

/** Gives those of a group's lines that a line of another group could be the same as. */
function counterpartsIn({ children }: Line): (line: Line) => readonly Line[] {
  if (children.length <= SHORT_LIST) return (line) => instancesIn(children, attributeOf(line));
  const byAttribute = groupBy(children, (line) => (hasValues(line) ? attributeOf(line) : undefined));
  const lists = new Map(
    Array.from(byAttribute, ([attribute, all]) => [attribute, attribute.repeats && new Rivals(all)]),
  );
  return (line) => {
    const attribute = attributeOf(line)!;
    const list = lists.get(attribute);
    return list ? list.like(line) : (byAttribute.get(attribute) ?? []);
  };
}

/** Whether one instance says all that another does. */
function covers(one: Line, other: Line): boolean {
  if (attributeOf(other)!.type !== 'group') return valueIn(one) === valueIn(other);
  const counterparts = counterpartsIn(one);
  return other.children.every((line) => !hasValues(line) || counterparts(line).some((own) => covers(own, line)));
}

/** Whether two instances differ in something of which there can be only one. */
function disagree(one: Line, other: Line): boolean {
  if (attributeOf(other)!.type !== 'group') return valueIn(one) !== valueIn(other);
  const counterparts = counterpartsIn(one);
  return other.children.some((line) => {
    const attribute = attributeOf(line);
    if (!attribute || attribute.repeats || !hasValues(line)) return false;
    return counterparts(line).some((own) => disagree(own, line));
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
    const chain = new LineChain(own, usualIndent);
    const notes: Line[] = [];
    const put = (place: Gap, line?: Line) => {
      for (const one of [...notes.splice(0), ...(line ? [line] : [])]) {
        const placed = indented(one, place.indent);
        chain.put(place, placed);
        const attribute = attributeOf(placed);
        if (attribute && !attribute.repeats) addTo(byAttribute, attribute, placed);
      }
    };

    for (const line of others) {
      const attribute = attributeOf(line);
      if (!attribute) {
        if (unread.has(plainText(line))) continue;
        // A `+` line that continues nothing would, in a new place, continue some value.
        if (!line.name) notes.push(/^\s*\+/.test(line.text) ? this.#asComment(line) : line);
        else put(chain.end, line);
        continue;
      }
      if (isBare(line) && line.children.length === 0) continue;
      const list = attribute.repeats ? listOf(attribute) : undefined;
      const rivals = list?.rivals.like(line) ?? instancesIn(byAttribute.get(attribute) ?? [], attribute);
      const fits = hasSamePictures || !needsOuterPicture(line);
      const twin = fits ? twinOf(line, rivals) : rivals.find((one) => covers(one, line) && isPlain(line));
      if (twin) {
        notes.push(...commentsWithin(line).filter(({ text }) => !twin.text.includes(text)));
        put(chain.before(twin));
        list?.rivals.noteValues(twin, line);
        if (attribute.type === 'group')
          this.#merge(twin.children, line.children, twin.indent + INDENT, hasSamePictures);
        continue;
      }
      const hasRoom = list ? !list.spellings.has(spellingKey(line)) : rivals.length === 0;
      put(chain.placeFor(attribute, isSetAside), fits && hasRoom ? line : this.#asComment(line));
    }
    put(chain.end);
    own.length = 0;
    for (const line of chain.lines()) own.push(line);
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
  if (!hasValues(line)) return undefined;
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
