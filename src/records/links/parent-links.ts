import { addTo } from '../../base/group-by.js';
import type { Attribute } from '../../schema/schema.js';
import { valueKey } from '../rules.js';

/** A value, with the number of the record that has it. */
export interface HeldValue {
  readonly id: number;
  readonly text: string;
}

/** The links from some records to their parents, to find the cycles among them. */
export class ParentLinks {
  readonly #links = new Map<number, { text: string; to: number }[]>();

  /** Links that lead to none of the `keys` are left out. */
  constructor(key: Attribute, keys: Iterable<HeldValue>, links: Iterable<HeldValue>) {
    const holders = new Map<string, number>();
    for (const { id, text } of keys) if (!holders.has(valueKey(key, text))) holders.set(valueKey(key, text), id);
    for (const { id, text } of links) {
      const to = holders.get(valueKey(key, text));
      if (to !== undefined) addTo(this.#links, id, { text, to });
    }
    this.#dropThoseWithTop();
  }

  /** The links on a shortest way from a record back to itself that starts with this link, if there is one. */
  cycleThrough(start: number, text: string): string[] | undefined {
    const first = this.#links.get(start)?.find((link) => link.text === text);
    if (!first) return undefined;
    const reached = new Map<number, { text: string; from?: number }>([[first.to, { text }]]);
    for (const from of reached.keys()) {
      if (from === start) break;
      for (const { text, to } of this.#links.get(from) ?? []) if (!reached.has(to)) reached.set(to, { text, from });
    }
    if (!reached.has(start)) return undefined;
    const way: string[] = [];
    for (let id: number | undefined = start; id !== undefined; id = reached.get(id)!.from)
      way.push(reached.get(id)!.text);
    return way.reverse();
  }

  /** A record from which every way up ends lies on no cycle. So a deep tree is walked once, not once for each record. */
  #dropThoseWithTop(): void {
    const children = new Map<number, number[]>();
    const openLinks = new Map<number, number>();
    for (const [id, links] of this.#links) {
      openLinks.set(id, links.length);
      for (const { to } of links) addTo(children, to, id);
    }
    const settled = [...children.keys()].filter((id) => !this.#links.has(id));
    for (const id of settled) {
      this.#links.delete(id);
      for (const child of children.get(id) ?? []) {
        openLinks.set(child, openLinks.get(child)! - 1);
        if (openLinks.get(child) === 0) settled.push(child);
      }
    }
  }
}
