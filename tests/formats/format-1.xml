<?xml version="1.0" encoding="UTF-8"?>
<!-- Frozen: every later gridrel must read this file with the same meaning. Never edit it.
     With format-1-outages.xml, it uses every element and attribute of format 1. -->
<network format="1" name="Формат 1" switching-time="45 min"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="gridrel.xsd">
  <type id="cable" short-circuit-per-km="0.075" repair-time="16" length="1"/>
  <type id="breaker" open-circuit="0.009" open-circuit-time="2" stuck-rate="0.02" inspection-interval="1 yr"/>

  <bus id="HV" x="-10" y="2.5"/>
  <bus id="Секция 1" short-circuit="0.002" open-circuit="0.001" repair-time="5" open-circuit-time="30 min"/>
  <bus id="TP"/>
  <bus id="standby"/>

  <source id="grid" bus="HV" open-circuit="2e-6 /h" repair-time="2"/>
  <generator id="G" bus="standby" open-circuit="0,5" open-circuit-time="1 d"/>

  <chain id="infeed" from="HV" to="Секция 1">
    <breaker id="Q1" type="breaker"/>
    <transformer id="T" short-circuit="0.015" repair-time="100" one-way="true"/>
    <reactor id="LR"/>
  </chain>
  <chain from="Секция 1" to="TP">
    <fuse id="F" stuck-probability="2 %"/>
    <cable id="W1" type="cable" length="350 m"/>
    <disconnector id="S" switching-time="6 min"/>
  </chain>
  <chain from="Секция 1" to="TP">
    <recloser id="R" automatic="false"/>
    <line id="W2" short-circuit="0.01" short-circuit-per-km="0.1" length="2.4" repair-time="6"/>
  </chain>
  <breaker id="ATS" from="standby" to="TP" normally-open="true" automatic="true"/>
  <link id="jumper" from="HV" to="Секция 1"/>

  <load id="housing" bus="TP" customers="420" power="450 kW"/>
  <motor id="M" bus="TP" power="0.2" short-circuit="0.1" repair-time="50"/>
</network>
