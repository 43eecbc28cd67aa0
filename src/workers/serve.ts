// The worker's own end, the same in a thread and in a process.
import { parentPort, Worker as Thread } from 'node:worker_threads';
import type { Call, Message } from './worker.js';

/** Runs in a thread of its own, since a decoder, a model or a query can hold up the main one for many seconds. */
const END_WITH_PARENT = `
  const parent = Number(process.env.QDB_PARENT_PID);
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 50);`;

function post(message: Message<unknown, unknown>, handedOver: Uint8Array[] = []): void {
  const transfer = handedOver.map(({ buffer }) => buffer as ArrayBuffer);
  if (parentPort) parentPort.postMessage(message, transfer);
  else process.send!(message, undefined, {}, () => {});
}

/** Sends the caller something that is not a reply. */
export function notify<Note>(note: Note): void {
  post({ note });
}

/** Answers each call. A thread hands over the memory of the arrays that `handedOver` names, and copies the rest. */
export function serve<Request, Reply>(
  answer: (request: Request) => Promise<Reply>,
  handedOver?: (reply: Reply) => Uint8Array[],
): void {
  (parentPort ?? process).on('message', async ({ id, request }: Call<Request>) => {
    try {
      const reply = await answer(request);
      post({ id, reply }, handedOver?.(reply));
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      post({ id, error: { ...error, name: error.name, message: error.message, stack: error.stack } });
    }
  });
  if (parentPort) return;
  // Windows needs no watch: there, Node's children end with it.
  if (process.platform !== 'win32') new Thread(END_WITH_PARENT, { eval: true }).unref();
  // Ctrl-C reaches the whole group of processes, but it is for the parent to end its workers.
  process.on('SIGINT', () => {});
  process.on('disconnect', () => process.exit());
}
