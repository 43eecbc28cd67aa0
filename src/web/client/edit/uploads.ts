import { LIMITS, overUploadLimit } from '../../../base/limits.js';
import type { Failure } from '../../api.js';
import type { Catalog } from '../shell/catalog.js';
import { failureOf, RequestFailure, request } from '../shell/requests.js';
import type { DraftInstance } from './draft.js';
import { keepFile, keptFile, randomName } from './draft-store.js';

/** A file that is not stored yet is the value `upload:ID:NAME`. The id is the browser's, and the server gets its key. */
const UPLOAD = /^upload:([\da-f]{24}):(.+)$/s;

export function uploadIn(text: string): { id: string; name: string } | undefined {
  const [, id, name] = UPLOAD.exec(text) ?? [];
  return id ? { id, name: name! } : undefined;
}

/** Gives the server's key for the file. Only a picture is checked. */
export async function sendFile(catalog: Catalog, file: File, isPicture: boolean): Promise<string> {
  if (isPicture) return (await catalog.upload(file)).key;
  if (file.size > LIMITS.uploadBytes) throw new RequestFailure({ code: 'limit', message: overUploadLimit(file.name) });
  return (await request<{ key: string }>('POST', catalog.api('/documents'), file)).key;
}

interface Upload {
  file?: Blob | undefined;
  sending?: Promise<void> | undefined;
  /** Whether the server has had it since this page was loaded. */
  isSent?: boolean;
  /** The browser has not taken it, so it would not outlast both a reload and a restart. */
  isUnkept?: boolean;
  failure?: Failure | undefined;
}

/** The files of one draft. The browser keeps each, and sends it again whenever the server has lost it. */
export class Uploads {
  readonly #all = new Map<string, Upload>();

  constructor(
    private readonly catalog: () => Catalog,
    readonly keys: Record<string, string>,
    private readonly onChange: () => void,
  ) {}

  /** Makes the file this instance's value. */
  put(instance: DraftInstance, file: File): void {
    const [id, upload] = [randomName(), { file } as Upload];
    instance.text = `upload:${id}:${file.name.replace(/[\s\\/]+/g, ' ').trim() || 'file'}`;
    this.#all.set(id, upload);
    void keepFile(id, file).then((isKept) => {
      upload.isUnkept = !isKept;
      this.onChange();
    });
    void this.#send(instance);
  }

  /** Undefined for a value that is no upload. */
  stateOf({ text }: DraftInstance): Readonly<Upload> | undefined {
    return this.#all.get(uploadIn(text)?.id ?? '');
  }

  /** Waits until the server has all of these, and gives the failures of those that it cannot have. */
  async settle(instances: readonly DraftInstance[], again = false): Promise<Failure[]> {
    const uploads = instances.filter(({ text }) => uploadIn(text));
    await Promise.all(uploads.map((one) => (this.stateOf(one)?.isSent && !again ? undefined : this.#send(one))));
    return uploads.flatMap((one) => this.stateOf(one)?.failure ?? []);
  }

  /** With the server's keys in place of the browser's ids. */
  forServer<Value>(value: Value): Value {
    return JSON.parse(JSON.stringify(value).replace(/(?<=upload:)[\da-f]{24}(?=:)/g, (id) => this.keys[id] ?? id));
  }

  #send({ text, attribute }: DraftInstance): Promise<void> {
    const { id, name } = uploadIn(text)!;
    const upload = this.#all.get(id) ?? {};
    this.#all.set(id, upload);
    const send = async () => {
      upload.file ??= await keptFile(id);
      if (upload.file)
        this.keys[id] = await sendFile(this.catalog(), new File([upload.file], name), attribute.type === 'image');
      else if (upload.isSent || !this.keys[id]) {
        throw new RequestFailure({ code: 'not-found', message: `${name} could not be kept. Choose the file again.` });
      }
      upload.isSent = true;
    };
    if (!upload.sending) upload.failure = undefined;
    upload.sending ??= send()
      .catch((error) => Object.assign(upload, { isSent: false, failure: failureOf(error) }))
      .then(() => {
        upload.sending = undefined;
        this.onChange();
      });
    return upload.sending;
  }
}
