export interface Call<Request> {
  readonly id: number;
  readonly request: Request;
}

/** What a worker sends back. An error travels as its fields, because a copied `Error` loses those such as `code`. */
export type Message<Reply, Note> =
  | { readonly id: number; readonly reply: Reply }
  | { readonly id: number; readonly error: object }
  | { readonly note: Note };

/**
 * The caller's end of a thread or process that runs `NAME.worker.ts`, where `serve` answers the calls.
 * It keeps the program from ending only while a call is unanswered.
 */
export abstract class Worker<Request, Reply, Note> {
  /** Gets what the worker sends with `notify`, such as its progress. */
  onNote?(note: Note): void;
  readonly #calls = new Map<number, { resolve(reply: Reply): void; reject(error: Error): void }>();
  #lastId = 0;
  #endReason: Error | undefined;
  #markExited!: () => void;
  /** Resolves once the thread or process is gone, and its memory is free. */
  readonly exited = new Promise<void>((resolve) => {
    this.#markExited = resolve;
  });

  protected abstract send(call: Call<Request>): void;
  protected abstract keepProgramAlive(isWanted: boolean): void;
  protected abstract kill(): void;

  get isAlive(): boolean {
    return this.#endReason === undefined;
  }

  /** Rejects with what the worker threw, or with the reason why it ended. Calls may overlap. */
  call(request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#endReason) throw this.#endReason;
      this.send({ id: ++this.#lastId, request });
      this.#calls.set(this.#lastId, { resolve, reject });
      this.keepProgramAlive(true);
    });
  }

  /** Ends the worker in the middle of whatever it does. Unanswered calls are rejected with `reason`. */
  stop(reason = new Error('the worker was stopped')): Promise<void> {
    if (this.isAlive) {
      this.#end(reason);
      this.keepProgramAlive(true);
      this.kill();
    }
    return this.exited;
  }

  protected onMessage(message: Message<Reply, Note>): void {
    if (!this.isAlive) return;
    if ('note' in message) this.onNote?.(message.note);
    else {
      const call = this.#calls.get(message.id)!;
      this.#calls.delete(message.id);
      this.keepProgramAlive(this.#calls.size > 0);
      if ('error' in message) call.reject(Object.assign(new Error(), message.error));
      else call.resolve(message.reply);
    }
  }

  protected onExit(reason: Error): void {
    if (this.isAlive) this.#end(reason);
    this.#markExited();
  }

  #end(reason: Error): void {
    this.#endReason = reason;
    for (const { reject } of this.#calls.values()) reject(reason);
  }
}
