<?xml version="1.0" encoding="UTF-8"?>
<!-- A 110/10 kV substation with a ring of four breakers. Lines and transformers alternate at its
     corners, so each transformer has a line on either side.
     The four substation-*.xml files have the same infeeds, transformers, loads and equipment types.
     Q is a breaker and QS a disconnector. The scheme is invented and all its data are illustrative. -->
<network format="1" name="Ring bus (illustrative data)" switching-time="1">
  <type id="line-110kV" short-circuit-per-km="0.012" repair-time="10"/>
  <type id="busbar-110kV" short-circuit="0.01" repair-time="6"/>
  <type id="junction-110kV" short-circuit="0.002" repair-time="6"/>
  <type id="breaker-110kV" short-circuit="0.006" open-circuit="0.004" repair-time="20"
        stuck-rate="0.02" inspection-interval="1 yr"/>
  <type id="disconnector-110kV" short-circuit="0.001" repair-time="6"/>
  <!-- A failed transformer is replaced by a spare. -->
  <type id="transformer-110/10kV" short-circuit="0.015" repair-time="15" one-way="true"/>

  <bus id="grid-1"/>
  <bus id="grid-2"/>
  <bus id="N-L1" type="junction-110kV"/>
  <bus id="N-L2" type="junction-110kV"/>
  <bus id="N-T1" type="junction-110kV"/>
  <bus id="N-T2" type="junction-110kV"/>
  <bus id="LV1"/>
  <bus id="LV2"/>

  <source id="infeed-1" bus="grid-1"/>
  <source id="infeed-2" bus="grid-2"/>

  <chain from="grid-1" to="N-L1">
    <line id="L1" type="line-110kV" length="20"/>
    <disconnector id="QS-L1" type="disconnector-110kV"/>
  </chain>
  <chain from="grid-2" to="N-L2">
    <line id="L2" type="line-110kV" length="30"/>
    <disconnector id="QS-L2" type="disconnector-110kV"/>
  </chain>

  <chain from="N-L1" to="N-T1">
    <disconnector id="QS1a" type="disconnector-110kV"/>
    <breaker id="Q1" type="breaker-110kV"/>
    <disconnector id="QS1b" type="disconnector-110kV"/>
  </chain>
  <chain from="N-T1" to="N-L2">
    <disconnector id="QS2a" type="disconnector-110kV"/>
    <breaker id="Q2" type="breaker-110kV"/>
    <disconnector id="QS2b" type="disconnector-110kV"/>
  </chain>
  <chain from="N-L2" to="N-T2">
    <disconnector id="QS3a" type="disconnector-110kV"/>
    <breaker id="Q3" type="breaker-110kV"/>
    <disconnector id="QS3b" type="disconnector-110kV"/>
  </chain>
  <chain from="N-T2" to="N-L1">
    <disconnector id="QS4a" type="disconnector-110kV"/>
    <breaker id="Q4" type="breaker-110kV"/>
    <disconnector id="QS4b" type="disconnector-110kV"/>
  </chain>

  <chain from="N-T1" to="LV1">
    <disconnector id="QS-T1" type="disconnector-110kV"/>
    <transformer id="T1" type="transformer-110/10kV"/>
  </chain>
  <chain from="N-T2" to="LV2">
    <disconnector id="QS-T2" type="disconnector-110kV"/>
    <transformer id="T2" type="transformer-110/10kV"/>
  </chain>

  <load id="town" bus="LV1" customers="6000" power="9"/>
  <load id="suburb" bus="LV2" customers="4000" power="7"/>
</network>
