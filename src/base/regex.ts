import type { RE2JS } from 're2js';
import { QdbError } from './errors.js';
import { quoted } from './text.js';

function refuse(reason: string, pattern: string): never {
  const wayOut = /\(\?<?[=!]|\\[1-9]/.test(pattern)
    ? 'Look-ahead, look-behind and back-references are not available.'
    : 'To mean a sign such as ( or * itself, put \\ before it.';
  throw new QdbError('usage', `The regular expression ${quoted(pattern)} cannot be used (${reason}). ${wayOut}`);
}

/**
 * Gives a compiler for the regular expressions that users type. RE2 searches in linear time, whatever they are.
 * `fail` words the error for a faulty one.
 */
export async function loadRegexCompiler(fail = refuse): Promise<(pattern: string, ignoreCase?: boolean) => RE2JS> {
  const { RE2JS, RE2JSException } = await import('re2js');
  return (pattern, ignoreCase) => {
    try {
      return RE2JS.compile(pattern, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
    } catch (error) {
      if (!(error instanceof RE2JSException)) throw error;
      return fail(error.message.replace(/^error parsing regexp: /, '').replace(ignoreCase ? '(?i)' : '', ''), pattern);
    }
  };
}
