import type { Snapshot } from '../keywords/snapshot.js';
import type { Advice } from '../query/advice/advice.js';
import { Answer, type Hit, type SearchOptions } from '../query/answer.js';
import type { QueryInputs } from '../query/context.js';
import type { KeyList } from '../query/key-list.js';
import type { Reader } from '../query/reader.js';
import { visitLoading } from '../reading/storage.js';

interface Listing {
  readonly slots: Uint32Array | readonly number[];
  readonly advice?: Advice;
  hit(slot: number): Hit;
}

/** Gives records one at a time, all from one snapshot, however long the caller takes over them. */
async function* streamListing(
  reader: Reader,
  list: (snapshot: Snapshot) => Promise<Listing>,
  inputs: QueryInputs = {},
): AsyncGenerator<Hit> {
  const { listing, release } = await reader.read(async (snapshot) => {
    const listing = await list(snapshot);
    // Once a record has been given out there is no starting again, so damage has to show now.
    visitLoading(listing.slots.length, (at) => snapshot.prepare(listing.slots[at]!));
    return { listing, release: reader.keepOpen(snapshot.handles) };
  });
  try {
    if (listing.advice) reader.tell(listing.advice, inputs);
    for (const slot of listing.slots) yield listing.hit(slot);
  } catch (error) {
    reader.recover(error);
    throw reader.explain(error);
  } finally {
    release();
  }
}

export function streamQuery(reader: Reader, query: string, options: SearchOptions): AsyncGenerator<Hit> {
  return streamListing(
    reader,
    async (snapshot) => {
      const answer = await Answer.to(query, reader.querySource(snapshot), options);
      const slots = await answer.slots();
      return { slots, advice: answer.advice, hit: await answer.readerOf(slots) };
    },
    options,
  );
}

export function streamKeys(reader: Reader, keys: KeyList): AsyncGenerator<Hit> {
  return streamListing(reader, async (snapshot) => ({
    slots: keys.toArray().flatMap((id) => snapshot.slotOf(id) ?? []),
    hit: (slot) => snapshot.read(slot, keys.distance(snapshot.idOf(slot))),
  }));
}
