const fc = require('fast-check');

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261220), numRuns: Number(process.env.RUNS ?? 100) });

const cleanups = [];

/** Closes a resource after the current test, the latest first. */
exports.owned = (resource) => {
  cleanups.push(resource);
  return resource;
};

exports.mochaHooks = {
  async afterEach() {
    for (const resource of cleanups.splice(0).reverse()) await resource.close();
  },
};
