import { firstWhere } from '../../base/number-list.js';
import type { Attribute } from '../../schema/schema.js';
import type { Line } from '../schema-outline.js';

/** The place in front of a line, or at the end. */
export interface Gap {
  readonly line?: Line;
  /** For what is put there: that of the next line with a name, or else of the last. */
  readonly indent: string;
  previous?: Gap;
  next?: Gap;
}

/** The lines of a record or group as a linked list, so that many can be put among them without a pass for each. */
export class LineChain {
  readonly end: Gap;
  readonly #start: Gap;
  readonly #gaps = new Map<Line, Gap>();
  /** The lines after which only later attributes of the Schema stand, in order. New lines go behind these. */
  readonly #anchors: { readonly index: number; gap: Gap }[] = [];

  /** `usualIndent` serves where no line has a name. */
  constructor(lines: readonly Line[], usualIndent: string) {
    this.end = { indent: lines.findLast(({ name }) => name)?.indent ?? usualIndent };
    this.#start = { indent: usualIndent, next: this.end };
    this.end.previous = this.#start;
    let gap = this.end;
    for (const line of lines.toReversed()) {
      gap = this.#link(gap, line, line.name ? line.indent : gap.indent);
      const index = line.meaning?.attribute?.index ?? Infinity;
      if (index < (this.#anchors.at(-1)?.index ?? Infinity)) this.#anchors.push({ index, gap });
    }
    // Nothing goes in front of a record's `%0` line.
    this.#anchors.push({ index: -1, gap: lines[0]?.text.startsWith('%0') ? gap : this.#start });
    this.#anchors.reverse();
  }

  *lines(): Generator<Line> {
    for (let gap = this.#start.next!; gap.line; gap = gap.next!) yield gap.line;
  }

  before(line: Line): Gap {
    return this.#gaps.get(line)!;
  }

  /** After the last line of this attribute or of an earlier one, and after those that `follow` that line closely. */
  placeFor({ index }: Attribute, follow: (line: Line) => boolean): Gap {
    const anchor = this.#anchors[this.#anchorsUpTo(index) - 1]!;
    while (anchor.gap.next!.line && follow(anchor.gap.next!.line)) anchor.gap = anchor.gap.next!;
    return anchor.gap.next!;
  }

  /** A line of an attribute may only go where `placeFor` says. */
  put(place: Gap, line: Line): void {
    const gap = this.#link(place, line, place.indent);
    const index = line.meaning?.attribute?.index;
    if (index === undefined) return;
    const count = this.#anchorsUpTo(index);
    const anchor = this.#anchors[count - 1]!;
    if (anchor.index === index) anchor.gap = gap;
    else this.#anchors.splice(count, 0, { index, gap });
  }

  #anchorsUpTo(index: number): number {
    return firstWhere(0, this.#anchors.length, (at) => this.#anchors[at]!.index > index);
  }

  #link(next: Gap, line: Line, indent: string): Gap {
    const gap = { line, indent, previous: next.previous, next };
    next.previous!.next = gap;
    next.previous = gap;
    this.#gaps.set(line, gap);
    return gap;
  }
}
