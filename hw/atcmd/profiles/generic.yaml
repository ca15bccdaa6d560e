# Any device that follows TS 27.007 and TS 27.005.
format: 1
name: generic

timeout: 10s
query_timeout: 3s  # for a query that the device may lack
slow:  # by the start of the command; the longest match wins
  AT+CFUN=: 20s
  AT+CGATT=: 140s
  AT+CGACT=: 150s
  AT+COPS=: 180s
  AT+COPS=?: 315s
sim_busy: 20s  # how long a USIM may take to start
start_up: 60s  # how long a device may stay silent once its port is there

# A query that changes nothing, and whose answer no other command gives.
probe: AT+CMEE?

# Lines that mean that the device has restarted and lost its settings.
banners: [RDY, ^SYSSTART]
# The names of URCs: the text before the colon, or the whole line.
unsolicited: [
  RING, +CRING, +CLIP, +COLP, +CREG, +CGREG, +CEREG, +C5GREG, +CGEV, +CIEV, +CIREGU, +CSCON,
  +CTZV, +CTZE, +CUSD, +CMTI, +CDSI, +CBMI, +CPIN, +CFUN, SMS DONE, PB DONE,
]

# Each setting lists commands to try in turn, until the device takes one.
init:
  - {try: [ATE0]}
  - {try: [AT+CMEE=1], optional: true}
  - {try: [AT+CEREG=2, AT+CEREG=1], optional: true}
switch_on: [{try: [AT+CFUN=1]}]
switch_off: [{try: [AT+CFUN=0, AT+CFUN=4]}]
attach: [{try: [AT+CGATT=1]}]
detach: [{try: [AT+CGATT=0]}]
warnings:
  - {try: [AT+CMGF=0, AT+CMGF=1]}
  - {try: ["AT+CNMI=2,1,2,0,0", "AT+CNMI=2,0,2,0,0", "AT+CNMI=1,0,2,0,0"], read_back: cnmi}
  # Qualcomm devices take a new list only once the old one is cleared.
  - {try: [AT+CSCB=0], optional: true}
  # Mode 1 rejects what is listed, so with no list it accepts everything.
  - {try: ['AT+CSCB=0,"4352-4356,4370-4399",""', 'AT+CSCB=1,"",""', AT+CSCB=1], read_back: cscb}

signal:
  - command: AT+CESQ  # TS 27.007 clause 8.69
    layouts:
      - line: +CESQ
        rsrq: {field: 5, min: 1, max: 34, scale: 0.5, offset: -20}
        rsrp: {field: 6, min: 1, max: 97, offset: -141}
  - command: AT+CSQ  # clause 8.5
    layouts:
      - line: +CSQ
        rssi: {field: 1, min: 0, max: 31, scale: 2, offset: -113}
