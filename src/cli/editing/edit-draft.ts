import { accessSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { QdbError, systemCode, unlessMissing } from '../../base/errors.js';
import type { Relation } from '../../index.js';
import { Draft, relationNote } from '../../records/drafts/draft.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { replaceFile } from '../../relation/replace-file.js';
import type { ChangeSummary } from '../../relation/writing/change-set.js';
import { discard } from '../../store/file-system.js';
import { shellWord } from '../../system/shell-word.js';
import { describeFailure } from '../framework/failure.js';
import { tell } from '../terminal/output.js';
import { enteredText } from '../terminal/read-text.js';
import { stateFolder } from '../terminal/state-folder.js';
import { isTerminal } from '../terminal/streams.js';
import { runEditor } from './editor.js';
import { problemsIn } from './problems.js';

/** With nobody at a terminal, the editor may be a script that will never get it right. */
const MOST_UNATTENDED_ROUNDS = 5;
/** An editor that is back this soon has probably only told a window to open the file. */
const HASTY_MS = 1500;

/** Any other file that is given to --resume is the user's to remove. */
const OWN_FILE = /-[a-z\d]+-\d+\.qdb-draft$/;

export interface Editing {
  readonly relation: Relation;
  /** As the user named it. */
  readonly name: string;
  readonly purpose: Draft['purpose'];
}

/** Where it outlasts a restart, if there is such a place. */
function createDraftFile(relation: Relation, text: string): string {
  const name = `${relation.name.slice(0, 40)}-${Date.now().toString(36)}-${process.pid}.qdb-draft`;
  const createIn = (folder: string) => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, name), text + relationNote(relation.folder), { flag: 'wx', mode: 0o600 });
    return resolve(folder, name);
  };
  try {
    return createIn(join(stateFolder(), 'drafts'));
  } catch (error) {
    if (!systemCode(error)) throw error;
    return createIn(tmpdir());
  }
}

/** Takes a file through the editor until it is accepted or the user stops. No lock is held while the editor is open. */
class EditorSession {
  #inEditor = false;
  /** Whether the file holds anything that the user has typed. */
  #precious: boolean;

  constructor(
    private readonly editing: Editing,
    private readonly file: string,
    filledIn: boolean,
  ) {
    this.#precious = filledIn;
  }

  async run(): Promise<ChangeSummary | undefined> {
    // While the editor runs, Ctrl-C is meant for it.
    const interrupted = () => {
      if (this.#inEditor) return;
      tell(this.#kept());
      process.exit(130);
    };
    process.on('SIGINT', interrupted);
    try {
      const outcome = await this.#rounds();
      if (OWN_FILE.test(this.file)) discard(this.file);
      return outcome;
    } catch (error) {
      if (this.#precious) throw new QdbError('data', `${describeFailure(error).message}\n${this.#kept()}`);
      discard(this.file);
      throw error;
    } finally {
      process.off('SIGINT', interrupted);
    }
  }

  async #rounds(): Promise<ChangeSummary | undefined> {
    let shown = this.#read();
    let refusal: string | undefined;
    for (let round = 1; ; round++) {
      const opened = Date.now();
      this.#inEditor = true;
      const failure = await runEditor(this.file);
      this.#inEditor = false;
      const draft = this.#read(shown);
      const untouched = draft.equals(shown);
      this.#precious ||= !untouched;
      if (failure) throw new QdbError('io', `${failure} Nothing was saved.`);
      if (untouched && refusal) throw new QdbError('data', refusal);
      if (untouched && !this.#precious) {
        if (Date.now() - opened < HASTY_MS && isTerminal('stderr')) {
          tell('The editor came back at once. One with a window must be told to wait, as in EDITOR="code --wait".');
        }
        return undefined;
      }
      try {
        return await this.editing.relation[INTERNAL].saveDraft(draft);
      } catch (error) {
        if (!(error instanceof QdbError) || error.problems.length === 0) throw error;
        const { file, problems } = draft.write(error.problems);
        // A full disk must not cost the text that is there.
        replaceFile(this.file, Buffer.from(file + relationNote(this.editing.relation.folder)), 0o600);
        refusal = `${problemsIn(this.file, problems)}\nNothing was saved.`;
        if (round === MOST_UNATTENDED_ROUNDS && !isTerminal('stdin')) throw new QdbError('data', refusal);
        shown = draft;
      }
    }
  }

  #read(earlier?: Draft): Draft {
    const bytes = earlier ? unlessMissing(() => readFileSync(this.file)) : readFileSync(this.file);
    return Draft.read(this.editing.purpose, enteredText(bytes ?? Buffer.alloc(0), this.file), earlier?.versions);
  }

  #kept(): string {
    const { purpose, name } = this.editing;
    const command = `qdb ${purpose === 'add' ? 'add' : 'edit e'} ${shellWord(name)} --resume ${shellWord(this.file)}`;
    return `Your text is kept in ${this.file}\nTo take it up again: ${command}`;
  }
}

/** Gives what was stored. A text that comes back untouched is stored only if the user had `filledIn` some of it. */
export function editText(editing: Editing, text: string, filledIn = false): Promise<ChangeSummary | undefined> {
  return new EditorSession(editing, createDraftFile(editing.relation, text), filledIn).run();
}

export function resumeEditing(editing: Editing, file: string): Promise<ChangeSummary | undefined> {
  accessSync(file);
  return new EditorSession(editing, resolve(file), true).run();
}
