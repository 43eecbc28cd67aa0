import { availableParallelism } from 'node:os';
import { addTo } from '../../base/group-by.js';
import type { Reporter } from '../../base/reporter.js';
import { counted } from '../../base/text.js';
import { isHosted, type TabledFeature } from '../known-features.js';
import { describeBadRegion } from '../record-pictures.js';
import { countEntries, idAt, laterPagesOf, type Selection, sourceAt, textAt } from '../selection.js';
import { NO_KEY } from '../tables/key-index.js';
import { UNLINKED } from '../tables/links.js';
import type { PictureTables } from '../tables/picture-tables.js';
import { TimeSlice } from '../time-slice.js';
import { Examiner, type Needs, type Outcome } from './examiner.js';
import { IN_THIS_THREAD, type Runner } from './extract.js';
import { inTurn } from './turns.js';

/** An interrupted analysis loses no more work than this. */
const CHECKPOINT_MS = 1500;
const MOST_NAMED = 20;
/** Fewer pictures are done before a worker has started. */
const WORTH_WORKERS = 12;
/** Enough to keep a core busy while files are read and results come back. */
const PICTURES_A_CORE = 3;

export interface AnalysisSetting {
  readonly tables: PictureTables;
  readonly folder: string;
  readonly reporter: Reporter;
  /** Looks at every file, and not only for what the tables lack. */
  readonly thorough: boolean;
  /** Megabytes for this process and all that it starts. */
  readonly memory?: number | undefined;
  /** Throws when the work is no longer wanted. */
  readonly checkWanted: () => void;
}

export type Task = Selection & Needs;

type Unit = 'pictures' | 'pages';

/** Makes sure that each picture is linked to its vectors, or is known to lack them. */
export class Analysis {
  readonly #examiner: Examiner;
  readonly #slice = new TimeSlice();
  readonly #problems = new Set<string>();
  /** The entries whose pictures could not give all their vectors. */
  readonly #lacking = new Map<Selection['links'], number[]>();
  #sawReplacement = false;

  constructor(private readonly setting: AnalysisSetting) {
    this.#examiner = new Examiner(setting.tables, setting.folder, setting.thorough);
  }

  /** It takes first pages, and goes on to the later ones that it finds behind them. */
  async run(firstPages: readonly Task[]): Promise<void> {
    const { tables, reporter } = this.setting;
    const tasks = [...firstPages];
    try {
      await this.#workThrough(firstPages, 'pictures');
      const laterPages = firstPages.flatMap(laterPagesOf);
      tasks.push(...laterPages);
      await this.#workThrough(laterPages, 'pages');
    } finally {
      tables.save();
      if (this.#sawReplacement) tables.startEpoch(tasks.map(({ links }) => links));
    }
    const unnamed = this.#problems.size - MOST_NAMED;
    if (unnamed > 0) {
      reporter.warn(`${counted(unnamed, 'more picture')} cannot be read. "qdb dump RELATION pictures" lists them all.`);
    }
    for (const task of tasks) {
      this.#link(task, [...task.features, ...task.extras]);
      for (const entry of this.#lacking.get(task.links) ?? []) {
        for (const feature of task.features) task.links.markLacking(tables.vectors(feature), entry);
      }
      task.links.save();
      if (this.#slice.isOver) await this.#slice.yield();
    }
  }

  async #workThrough(tasks: readonly Task[], unit: Unit): Promise<void> {
    for (const { links } of tasks) {
      links.loadAll();
      if (this.setting.thorough || links.mayHaveGained) links.forgetLacking();
    }
    const waiting: Task[] = [];
    for (const task of tasks) waiting.push({ ...task, entries: await this.#recallAll(task) });
    await this.#examineAll(waiting, unit);
  }

  #link({ links, entries }: Task, features: readonly TabledFeature[]): void {
    for (const feature of features) links.link(this.setting.tables.vectors(feature), entries);
  }

  /** Accepts each outcome that the tables already know, and returns the entries whose files have to be read. */
  async #recallAll(task: Task): Promise<Uint32Array> {
    const { tables, thorough } = this.setting;
    this.#link(task, task.features);
    const columns = task.features.map((feature) => task.links.column(tables.vectors(feature)).links);
    const waiting: number[] = [];
    for (const entry of task.entries) {
      if (!thorough && columns.every((links) => links[entry] !== UNLINKED)) continue;
      const source = sourceAt(task, entry);
      const known = source ? this.#examiner.recall(source, task) : this.#badRegion(task, entry);
      if ('key' in known) this.#accept(task, entry, known);
      else waiting.push(entry);
      if (this.#slice.isOver) await this.#yield();
    }
    return Uint32Array.from(waiting);
  }

  #badRegion(task: Task, entry: number): Outcome {
    return {
      key: NO_KEY,
      watch: [],
      problem: describeBadRegion(task.attribute, textAt(task, entry), idAt(task, entry)),
    };
  }

  async #examineAll(tasks: readonly Task[], unit: Unit): Promise<void> {
    const total = countEntries(tasks);
    if (total === 0) return;
    const { tables, reporter } = this.setting;
    const runner = await this.#chooseRunner(tasks);
    const report = (done: number) => reporter.progress({ task: `Analysing ${unit}`, done, total, unit: 'pictures' });
    const queue = (function* () {
      for (const task of tasks) for (const entry of task.entries) yield { task, entry };
    })();
    let done = 0;
    let nextCheckpoint = Date.now() + CHECKPOINT_MS;
    const loop = async (until: number) => {
      while (Date.now() < until) {
        const { task, entry } = queue.next().value ?? {};
        if (!task) return;
        this.#accept(task, entry!, await this.#examiner.examine(sourceAt(task, entry!)!, task, runner));
        if (Date.now() >= nextCheckpoint) {
          tables.save();
          nextCheckpoint = Date.now() + CHECKPOINT_MS;
        }
        report(++done);
        if (this.#slice.isOver) await this.#yield();
      }
    };
    const concurrency = runner.concurrency ?? PICTURES_A_CORE * availableParallelism();
    const work = async (until: number) => {
      // A loop that fails closes the shared queue, which stops the others.
      const fail = (error: unknown) => {
        queue.return();
        throw error;
      };
      const ends = await Promise.allSettled(Array.from({ length: concurrency }, () => loop(until).catch(fail)));
      for (const end of ends) if (end.status === 'rejected') throw end.reason;
    };
    const costly = [...new Set(tasks.flatMap(({ features }) => features))].filter(
      (one) => isHosted(one) && one.isCostly,
    );
    report(0);
    try {
      let hasTurns = costly.length > 0;
      while (hasTurns && done < total) hasTurns = await inTurn(tables, costly, work);
      await work(Infinity);
    } finally {
      await runner.close?.();
    }
  }

  async #chooseRunner(tasks: readonly Task[]): Promise<Runner> {
    const { memory, reporter } = this.setting;
    const features = tasks.flatMap((task) => task.features);
    if (memory !== undefined) {
      return new (await import('./memory-limit/decoder-pool.js')).DecoderPool(memory, features, reporter);
    }
    return countEntries(tasks) < WORTH_WORKERS ? IN_THIS_THREAD : new (await import('./thread-pool.js')).ThreadPool();
  }

  #accept({ links }: Task, entry: number, { key, pages, watch, problem }: Outcome): void {
    this.#sawReplacement ||= links.keys[entry] !== NO_KEY && links.keys[entry] !== key;
    links.setKey(entry, key);
    links.setPageCount(entry, pages || 1);
    if (watch) {
      for (const { path, mark } of watch) links.watch(path, mark);
      addTo(this.#lacking, links, entry);
    }
    if (problem === undefined || this.#problems.has(problem)) return;
    if (this.#problems.add(problem).size <= MOST_NAMED) this.setting.reporter.warn(problem);
  }

  async #yield(): Promise<void> {
    await this.#slice.yield();
    this.setting.checkWanted();
  }
}
