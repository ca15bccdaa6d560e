format: 1
name: external
rf: {enclosure: cabled, live_warning_ids: true}
network: {band: 7, second_band: 3, address: 192.0.2.10}
radios: [{name: a, enb: external, write_replace_warning: true}]
attenuators: [{name: att, device: "minicircuits+http://att1.example"}]
paths: [{radio: a, attenuator: att, channel: 1, epre_dbm_at_0db: -55}]
dut:
  name: module
  at_port: /dev/bench/dut-at
  data: {interface: wwan0}
  usim: {imsi: "001010123456063", algorithm: xor, k_env: BENCH_USIM_K}
