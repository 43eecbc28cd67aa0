export { type Problem, QdbError } from './base/errors.js';
