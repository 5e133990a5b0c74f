const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const fc = require('fast-check');
const { forgetHandovers } = require('../../dist/src/printing/handover');

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261220), numRuns: Number(process.env.RUNS ?? 100) });

const cleanups = [];

/** Closes a resource after the current test, the latest first. */
exports.owned = (resource) => {
  cleanups.push(resource);
  return resource;
};

/** A new folder that is removed after the current test. */
exports.temporaryFolder = () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'markline-'));
  exports.owned({ close: () => fs.rmSync(folder, { recursive: true, force: true }) });
  return folder;
};

exports.closeOwned = async () => {
  for (const resource of cleanups.splice(0).reverse()) await resource.close();
  forgetHandovers();
};

exports.mochaHooks = { afterEach: exports.closeOwned };
