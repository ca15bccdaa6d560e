<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="bench (virtual rig)" tests="2" failures="1" errors="0" time="26.299">
  <testsuite name="bench (virtual rig)" tests="2" failures="1" errors="0" time="26.299" skipped="0" timestamp="2026-12-24T15:23:05">
    <properties>
      <property name="run" value="20261224T152305.287Z-virtual"></property>
      <property name="rig" value="virtual"></property>
      <property name="bench" value="virtual"></property>
      <property name="dut" value="virtual-handset"></property>
      <property name="manufacturer" value="bench"></property>
      <property name="model" value="virtual handset"></property>
      <property name="firmware" value="model+shows-duplicates"></property>
      <property name="virtual_time" value="true"></property>
      <property name="faults" value="shows-duplicates"></property>
      <property name="label_build" value="1"></property>
    </properties>
    <testcase name="smoke/ping Ping from the network" classname="bench.virtual" time="8.095">
      <system-out>step 4, TP 1, P: pass&#xA;  expected: replies to at least 10 of 10 pings over ipv4&#xA;  seen: 10 replies to 10, in 8.3 ms on average&#xA;step 5, TP 1, P: pass&#xA;  expected: replies to at least 10 of 10 pings over ipv6&#xA;  seen: 10 replies to 10, in 8.3 ms on average&#xA;step 7, TP 2, P: pass&#xA;  expected: replies to at least 3 of 3 pings over ipv4&#xA;  seen: 3 replies to 3, in 82.9 ms on average</system-out>
    </testcase>
    <testcase name="18.1.1 PWS reception in RRC_IDLE state, with duplicate detection" classname="bench.virtual" time="18.204">
      <failure message="step 3a3: expected no part of warning &#34;first&#34; shown for 30s; seen: a warning page with identifier 4370 and serial number 0x3010" type="fail">fail at step 3a3&#xA;step 3a3: expected no part of warning &#34;first&#34; shown for 30s; seen: a warning page with identifier 4370 and serial number 0x3010</failure>
      <system-out>step 2, TP 1, P: pass&#xA;  expected: warning &#34;first&#34; shown with its whole text within 30s&#xA;  seen: identifier 4370 and serial number 0x3010, and all 279 characters&#xA;step 3a3, TP 2, F: fail&#xA;  expected: no part of warning &#34;first&#34; shown for 30s&#xA;  seen: a warning page with identifier 4370 and serial number 0x3010</system-out>
    </testcase>
  </testsuite>
</testsuites>
