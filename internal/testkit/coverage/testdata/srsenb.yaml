format: 1
name: srsenb
rf: {enclosure: cabled, live_warning_ids: true}
network: {band: 7, second_band: 3}
radios:
  - {name: a, enb: srsenb, sdr: {driver: uhd, serial: 31AB0C0, tx_gain: 80, clock: external}}
  - {name: b, enb: srsenb, sdr: {driver: uhd, serial: 31AB0C1, tx_gain: 80, clock: external}}
  - {name: c, enb: srsenb, sdr: {driver: uhd, serial: 31AB0C2, tx_gain: 80, clock: external}}
attenuators: [{name: att, device: "minicircuits+http://att1.example"}]
paths:
  - {radio: a, port: 0, attenuator: att, channel: 1, epre_dbm_at_0db: -55, uplink_loss_db: 54}
  - {radio: a, port: 1, attenuator: att, channel: 2, epre_dbm_at_0db: -55, uplink_loss_db: 54}
  - {radio: b, port: 0, attenuator: att, channel: 3, epre_dbm_at_0db: -55, uplink_loss_db: 54}
  - {radio: b, port: 1, attenuator: att, channel: 4, epre_dbm_at_0db: -55, uplink_loss_db: 54}
  - {radio: c, port: 0, attenuator: att, channel: 5, epre_dbm_at_0db: -55, uplink_loss_db: 54}
  - {radio: c, port: 1, attenuator: att, channel: 6, epre_dbm_at_0db: -55, uplink_loss_db: 54}
dut:
  name: module
  at_port: /dev/bench/dut-at
  data: {interface: wwan0}
  usim: {imsi: "001010123456063", algorithm: xor, k_env: BENCH_USIM_K}
