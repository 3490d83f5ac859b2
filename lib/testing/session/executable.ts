export { cannotRun, executable } from '../../base';
