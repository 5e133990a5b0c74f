import { invalidInput } from '../../src/errors';
import { simulatorActions } from '../../src/devices/simulator-actions';
import { commandNode } from '../common/command-node';
import { DEVICE_TYPES } from '../devices';

export = commandNode({
  type: 'printer-simulator',
  appearance: { color: '#c3bddb', icon: 'markline-simulator.svg' },
  deviceTypes: DEVICE_TYPES,
  actions: simulatorActions,
  targetOf: ({ simulator }) => {
    if (!simulator)
      throw invalidInput('it is not simulated. Tick Simulate in its settings, or remove this node.');
    return simulator();
  },
});
