// fast-check, with a seed. Only the files that need it pay for loading it.
import fc from 'fast-check';

fc.configureGlobal({ seed: 20261220, numRuns: 300 });

export { fc };
