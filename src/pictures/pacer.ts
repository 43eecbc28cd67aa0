const LONGEST_TURN_MS = 20;

/** Lets a long loop give way to other work: `if (pacer.isDue) await pacer.giveWay()`. */
export class Pacer {
  #turnEnd = Date.now() + LONGEST_TURN_MS;

  get isDue(): boolean {
    return Date.now() >= this.#turnEnd;
  }

  async giveWay(): Promise<void> {
    await new Promise(setImmediate);
    this.#turnEnd = Date.now() + LONGEST_TURN_MS;
  }
}
