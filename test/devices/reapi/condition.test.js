const assert = require('node:assert/strict');
const { readCondition } = require('../../..');
const { scriptedCoder, status } = require('../../support/scripted');
const { simulatedCoder } = require('../../support/simulated');

const LASER = '<Capability><LaserUnit><Kind>CO2</Kind></LaserUnit></Capability>';
const CARTRIDGE = '<CARTRIDGE><PRINTHEAD_ID>0</PRINTHEAD_ID><Warning/><Error/></CARTRIDGE>';
const refuse = ({ reply }) => reply('', status(102, 2, 'failed')) ?? null;

describe("a coder's condition", () => {
  for (const [what, info, pattern, answer, reason] of [
    ['cartridges that are refused', undefined, /GETCARTRIDGES/, refuse, /GETCARTRIDGES was refused/],
    ['cartridges that are ignored', undefined, /GETCARTRIDGES/, () => null, /ignored GETCARTRIDGES/],
    ['an empty list of cartridges', undefined, /GETCARTRIDGES/, () => '', /reports no cartridge/],
    ['a laser that is refused', LASER, /LASERUNITINFO/, refuse, /SUBSCRIBE was refused/],
    ['refusals by an unnamed family', '', /GETCARTRIDGES|LASERUNITINFO/, refuse, /was refused/],
    ['a job state that is not told', undefined, /JOBST(ART|OPP)ED/, refuse, /state of its job/],
  ]) {
    it(`is not ok after ${what}`, async () => {
      const coder = await scriptedCoder((command) => {
        if (pattern.test(command.text)) return answer(command);
        return { GETDEVICEINFO: info, GETCARTRIDGES: CARTRIDGE }[command.name];
      });
      const { state, complete, alerts } = await readCondition(coder.client({ timeout: 300 }));
      assert.deepEqual({ state, complete }, { state: 'warning', complete: false });
      assert.match(alerts.join(), reason);
    });
  }

  for (const family of ['HR', 'Laser']) {
    it(`is read whole from an old ${family} that does not name its family`, async () => {
      const { coder } = await simulatedCoder({ family, version: '3.3' });
      const { state, complete } = await readCondition(coder);
      assert.deepEqual({ state, complete }, { state: 'ok', complete: true });
    });
  }
});
