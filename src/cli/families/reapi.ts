import { check } from '../../actions/check';
import { reapiProbe } from '../../probe';
import { ReapiClient } from '../../reapi';
import { DEVICE_FAMILIES } from '../../reapi/device-info';
import { REAPI_PORT } from '../../reapi/versions';
import { ReapiSimulator } from '../../simulator';
import { rateField } from '../../simulator/reapi/actions';
import { DEFAULT_RATE, familyField } from '../../simulator/reapi/simulator';
import { type Family, prober } from '../family';

export const reapi: Family = {
  port: REAPI_PORT,
  simulate: {
    options: { rate: 'PER_MINUTE', 'protocol-version': '3.9', family: DEVICE_FAMILIES.join('|') },
    create: (values) =>
      new ReapiSimulator({
        rate: check(rateField, values.rate ?? DEFAULT_RATE, '--rate'),
        version: values['protocol-version'],
        family: check(familyField, values.family ?? 'HR', '--family'),
      }),
  },
  probe: prober({}, (common) => new ReapiClient(common), reapiProbe),
};
