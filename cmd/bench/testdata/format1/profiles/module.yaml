format: 1
extends: generic
slow: {AT^NDISDUP=: 30s}
banners: [^BOOTED]
unsolicited: [^TEMP]
init:
  - inherited
  - {try: [AT^CURC=0], optional: true}
data_on: ["AT^NDISDUP=1,1"]
signal:
  - command: AT^CELL?
    layouts:
      - line: ^CELL
        when: [{field: 1, is: LTE}]
        tac: {field: 2, radix: 16}
        cell_id: {field: 3, radix: 16}
        rsrp: {field: 4, scale: 0.1}
        sinr: {field: 5, unknown: [255]}
bands:
  - command: AT^BANDS?
    layouts:
      - {line: ^BANDS, mask: {field: 1, radix: 16}}
