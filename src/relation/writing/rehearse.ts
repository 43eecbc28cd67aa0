import type { Session } from '../session.js';
import { Batch, type Edits } from './transaction.js';

function editsInMemory(): Edits {
  const texts = new Map<number, string | null>();
  return {
    has: (id) => texts.has(id),
    set: (id, text) => void texts.set(id, text),
    get: (id) => {
      const text = texts.get(id);
      return typeof text === 'string' ? Buffer.from(text) : text;
    },
  };
}

/** Runs a batch with all its checks but `unique`, and stores nothing. It takes no lock. */
export function rehearse<Result>(session: Session, task: (batch: Batch) => Promise<Result>): Promise<Result> {
  return session.read((snapshot) => task(new Batch(snapshot, editsInMemory())));
}
