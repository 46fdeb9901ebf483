export { GroveError } from './errors.js';
