import { appendFileSync, statSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { QdbError } from '../../../base/errors.js';
import type { Reporter } from '../../../base/reporter.js';
import { realFileSystem as files } from '../../../store/file-system.js';
import { sha256Of } from '../checksum.js';
import { reasonOf } from '../runtime.js';
import { get, type Request } from './http.js';

/** The download is given up after this many tries in a row that add no byte. */
const MOST_FAILURES = 3;
const PAUSE_MS = 250;

export interface Download extends Request {
  readonly bytes: number;
  readonly sha256: string;
}

/** The file appears at `path` only when it is whole and has the checksum. Until then, a later call goes on with it. */
export async function download(file: Download, path: string, reporter: Reporter): Promise<void> {
  const partial = `${path}.partial`;
  const held = () => statSync(partial, { throwIfNoEntry: false })?.size ?? 0;
  const isResumed = held() > 0;
  for (let failures = 0, furthest = held(); held() < file.bytes; ) {
    try {
      await fetchRest(file, partial, held(), reporter);
    } catch (cause) {
      if (cause instanceof QdbError || (cause as NodeJS.ErrnoException).syscall === 'write') throw cause;
      failures = held() > furthest ? 0 : failures + 1;
      furthest = Math.max(furthest, held());
      if (failures === MOST_FAILURES) {
        const way =
          'Check the network, HTTPS_PROXY and HF_ENDPOINT, and run the command again: it goes on where it stopped.';
        throw new QdbError('io', `Cannot download ${shownUrl(file.url)} (${reasonOf(cause)}). ${way}`, { cause });
      }
      await pause(failures * PAUSE_MS);
    }
  }
  if ((await sha256Of(partial)) === file.sha256) return files.rename(partial, path);
  files.remove(partial);
  // The fault may lie in what an earlier run left.
  if (isResumed) return download(file, path, reporter);
  throw wrongFile(file, 'checksum');
}

/** Without a password that may be in it. */
export function shownUrl({ origin, pathname }: URL): string {
  return origin + pathname;
}

function wrongFile({ url }: Download, what: string): QdbError {
  const way = 'Nothing was changed. Try again, or install from a folder that has the model.';
  return new QdbError('data', `${shownUrl(url)} is not the expected file: its ${what} is wrong. ${way}`);
}

async function fetchRest(file: Download, partial: string, held: number, reporter: Reporter): Promise<void> {
  const response = await get(file, held);
  try {
    const { statusCode: status = 0, statusMessage, headers } = response;
    const isRest = status === 206 && headers['content-range']?.startsWith(`bytes ${held}-`);
    // Some servers send all of a file whatever was asked, and some refuse the range.
    if (!isRest && [200, 206, 416].includes(status)) files.remove(partial);
    if (!isRest && status !== 200) {
      const answer = `the server answered ${status} ${statusMessage}`;
      if (status >= 500 || [206, 408, 416, 429].includes(status)) throw new Error(answer);
      throw new QdbError(
        'io',
        `Cannot download ${shownUrl(file.url)}: ${answer}. Check HF_ENDPOINT, HF_TOKEN and HTTPS_PROXY.`,
      );
    }
    let done = isRest ? held : 0;
    if (!isRest && Number(headers['content-length'] ?? file.bytes) !== file.bytes) throw wrongFile(file, 'size');
    for await (const piece of response) {
      done += piece.length;
      if (done > file.bytes) {
        files.remove(partial);
        throw wrongFile(file, 'size');
      }
      appendFileSync(partial, piece);
      reporter.progress({ task: 'Downloading the model', done, total: file.bytes, unit: 'bytes' });
    }
    if (done < file.bytes) throw new Error('the file ended early');
  } finally {
    response.destroy();
  }
}
