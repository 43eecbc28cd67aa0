import { readFileSync } from 'node:fs';
import { unlessRefused } from '../../base/errors.js';
import { readableChanges } from '../../history/following.js';
import { History } from '../../history/history.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { CACHE_NAMES } from '../../reading/names.js';
import { versionOf } from '../../records/stored-record.js';
import { unlessHistoryFails } from '../history/recording.js';
import { keepsHistory } from '../history/seen.js';
import type { Session } from '../session.js';
import type { SavedForm } from './form.js';

const MOST_KEPT = 500;

/** What an attempt was about to store. It holds no value of the record. */
interface Receipt {
  readonly key: string;
  readonly time: string;
  readonly version: string;
  readonly saved: SavedForm;
}

function readReceipts({ cache }: Session): Receipt[] {
  const text = unlessRefused(() => readFileSync(cache.path(CACHE_NAMES.receipts), 'utf8'));
  try {
    const receipts: unknown = JSON.parse(text ?? '[]');
    return Array.isArray(receipts) ? receipts.filter((one) => one?.saved) : [];
  } catch {
    return [];
  }
}

/** Written with the lock held and before the commit, so that no write can be without its receipt. */
export function keepReceipt(session: Session, key: string, text: string, saved: SavedForm): void {
  const others = readReceipts(session).filter((one) => one.key !== key);
  const receipt: Receipt = { key, time: new Date().toISOString(), version: versionOf(text), saved };
  session.cache.write(CACHE_NAMES.receipts, [Buffer.from(JSON.stringify([...others, receipt].slice(-MOST_KEPT)))]);
  unlessRefused(() => session.files.sync(session.cache.path(CACHE_NAMES.receipts)));
}

function operationOf(session: Session, { time, version, saved }: Receipt): number | undefined {
  const { log } = new History(session);
  for (const operation of log.all.filter((one) => one.time >= time)) {
    for (const { id, after } of readableChanges(log, operation)) {
      if (id === saved.id && after !== '' && versionOf(after) === version) return operation.operation;
    }
  }
  return undefined;
}

/** What an earlier sending of an attempt has saved. A receipt counts only if the text or the history bears it out. */
export function savedBefore(session: Session, snapshot: Snapshot, key: string): SavedForm | undefined {
  const receipt = readReceipts(session).find((one) => one.key === key);
  if (!receipt) return undefined;
  const operation = keepsHistory(snapshot)
    ? unlessHistoryFails(session.reporter, () => operationOf(session, receipt))
    : undefined;
  const isStored = snapshot.get(receipt.saved.id)?.version === receipt.version;
  return isStored || operation !== undefined ? { ...receipt.saved, operation } : undefined;
}
