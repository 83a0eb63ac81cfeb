<?xml version="1.0" encoding="UTF-8"?>
<!-- A city district: a 110/10 kV substation (SS), two distribution points (RP) and eight
     10/0.4 kV transformer stations (TP), five on an open loop and three on a double-radial chain.
     A switch is named after what it switches and where it stands: Q-W1-SS is the breaker of cable W1 at SS.
     The scheme is invented and all its data are illustrative. Costs are in no particular currency. -->
<network format="1" name="City district (illustrative data)" switching-time="1.5">
  <type id="line-110kV" short-circuit-per-km="0.012" repair-time="10" maintenance="1" maintenance-time="8"/>
  <type id="busbar-110kV" short-circuit="0.005" repair-time="6"/>
  <type id="breaker-110kV" open-circuit="0.01" repair-time="20" stuck-probability="0.004" switching-time="30 min"/>
  <type id="transformer-110/10kV" short-circuit="0.015" repair-time="150" one-way="true"
        maintenance="0.5" maintenance-time="48"/>
  <type id="cable-10kV" short-circuit-per-km="0.075" repair-time="16" maintenance="0.5" maintenance-time="6"/>
  <type id="section-10kV" short-circuit="0.002" repair-time="5"/>
  <type id="breaker-10kV" open-circuit="0.009" repair-time="4" maintenance="0.25" maintenance-time="8" withdrawable="true"
        stuck-rate="0.02" inspection-interval="1 yr" switching-time="1"/>
  <type id="load-switch-10kV" short-circuit="0.001" repair-time="4"/>
  <type id="fuse-10kV" open-circuit="0.004" repair-time="2" stuck-probability="0.02"/>
  <type id="transformer-10/0.4kV" short-circuit="0.012" repair-time="12" one-way="true"
        maintenance="0.25" maintenance-time="4"/>
  <type id="board-0.4kV" short-circuit="0.003" repair-time="3"/>
  <type id="breaker-0.4kV" open-circuit="0.005" repair-time="2" stuck-rate="0.04" inspection-interval="1 yr"/>
  <type id="pump-motor" short-circuit="0.05" repair-time="72" cost-per-kw="1" cost-per-kwh="3"/>
  <type id="homes" cost-per-kw="0.5" cost-per-kwh="4" max-outage-time="24"/>
  <type id="services" cost-per-kw="3" cost-per-kwh="12"/>
  <type id="hospital" cost-per-kw="20" cost-per-kwh="60" max-failure-rate="0.05"/>

  <!-- The 110/10 kV substation SS. Each line feeds one transformer; an open bridge lets either line feed both. -->
  <bus id="grid-1"/>
  <bus id="grid-2"/>
  <bus id="SS-110-1" type="busbar-110kV"/>
  <bus id="SS-110-2" type="busbar-110kV"/>
  <bus id="SS-I" type="section-10kV"/>
  <bus id="SS-II" type="section-10kV"/>
  <source id="infeed-1" bus="grid-1" open-circuit="0.02" repair-time="1.5"/>
  <source id="infeed-2" bus="grid-2" open-circuit="0.02" repair-time="1.5"/>
  <chain from="grid-1" to="SS-110-1">
    <breaker id="Q-L1-grid" type="breaker-110kV"/>
    <line id="L1" type="line-110kV" length="12"/>
    <breaker id="Q-L1-SS" type="breaker-110kV"/>
  </chain>
  <chain from="grid-2" to="SS-110-2">
    <breaker id="Q-L2-grid" type="breaker-110kV"/>
    <line id="L2" type="line-110kV" length="17"/>
    <breaker id="Q-L2-SS" type="breaker-110kV"/>
  </chain>
  <disconnector id="SS-bridge" from="SS-110-1" to="SS-110-2" normally-open="true" switching-time="30 min"/>
  <chain from="SS-110-1" to="SS-I">
    <breaker id="Q-T1-110" type="breaker-110kV"/>
    <transformer id="T1" type="transformer-110/10kV"/>
    <breaker id="Q-T1-10" type="breaker-10kV"/>
  </chain>
  <chain from="SS-110-2" to="SS-II">
    <breaker id="Q-T2-110" type="breaker-110kV"/>
    <transformer id="T2" type="transformer-110/10kV"/>
    <breaker id="Q-T2-10" type="breaker-10kV"/>
  </chain>
  <breaker id="SS-ATS" from="SS-I" to="SS-II" type="breaker-10kV" normally-open="true" automatic="true"/>

  <!-- Distribution point RP1: a cable from each section of the substation, and an automatic transfer. -->
  <bus id="RP1-I" type="section-10kV"/>
  <bus id="RP1-II" type="section-10kV"/>
  <chain from="SS-I" to="RP1-I">
    <breaker id="Q-W1-SS" type="breaker-10kV"/>
    <cable id="W1" type="cable-10kV" length="2.1"/>
    <breaker id="Q-W1-RP1" type="breaker-10kV"/>
  </chain>
  <chain from="SS-II" to="RP1-II">
    <breaker id="Q-W2-SS" type="breaker-10kV"/>
    <cable id="W2" type="cable-10kV" length="2.3"/>
    <breaker id="Q-W2-RP1" type="breaker-10kV"/>
  </chain>
  <breaker id="RP1-ATS" from="RP1-I" to="RP1-II" type="breaker-10kV" normally-open="true" automatic="true"/>

  <!-- Distribution point RP2: a cable from each section of the substation, and an automatic transfer. -->
  <bus id="RP2-I" type="section-10kV"/>
  <bus id="RP2-II" type="section-10kV"/>
  <chain from="SS-I" to="RP2-I">
    <breaker id="Q-W3-SS" type="breaker-10kV"/>
    <cable id="W3" type="cable-10kV" length="3.0"/>
    <breaker id="Q-W3-RP2" type="breaker-10kV"/>
  </chain>
  <chain from="SS-II" to="RP2-II">
    <breaker id="Q-W4-SS" type="breaker-10kV"/>
    <cable id="W4" type="cable-10kV" length="3.4"/>
    <breaker id="Q-W4-RP2" type="breaker-10kV"/>
  </chain>
  <!-- The two cables share one trench for their first few hundred metres. -->
  <common-cause id="trench-RP2" members="W3 W4" short-circuit="0.01" repair-time="30"/>
  <breaker id="RP2-ATS" from="RP2-I" to="RP2-II" type="breaker-10kV" normally-open="true" automatic="true"/>

  <!-- A cable loop between the sections of RP1, run open at TP3. A crew finds a fault and switches by hand. -->
  <bus id="TP1" type="section-10kV"/>
  <bus id="TP2" type="section-10kV"/>
  <bus id="TP3" type="section-10kV"/>
  <bus id="TP4" type="section-10kV"/>
  <bus id="TP5" type="section-10kV"/>
  <chain from="RP1-I" to="TP1">
    <breaker id="Q-W11-RP1" type="breaker-10kV"/>
    <cable id="W11" type="cable-10kV" length="0.7"/>
    <disconnector id="S-W11-TP1" type="load-switch-10kV"/>
  </chain>
  <chain from="TP1" to="TP2">
    <disconnector id="S-W12-TP1" type="load-switch-10kV"/>
    <cable id="W12" type="cable-10kV" length="0.45"/>
    <disconnector id="S-W12-TP2" type="load-switch-10kV"/>
  </chain>
  <chain from="TP2" to="TP3">
    <disconnector id="S-W13-TP2" type="load-switch-10kV"/>
    <cable id="W13" type="cable-10kV" length="0.5"/>
    <disconnector id="S-W13-TP3" type="load-switch-10kV"/>
  </chain>
  <chain from="TP3" to="TP4">
    <disconnector id="S-W14-TP3" type="load-switch-10kV" normally-open="true"/>
    <cable id="W14" type="cable-10kV" length="0.6"/>
    <disconnector id="S-W14-TP4" type="load-switch-10kV"/>
  </chain>
  <chain from="TP4" to="TP5">
    <disconnector id="S-W15-TP4" type="load-switch-10kV"/>
    <cable id="W15" type="cable-10kV" length="0.4"/>
    <disconnector id="S-W15-TP5" type="load-switch-10kV"/>
  </chain>
  <chain from="TP5" to="RP1-II">
    <disconnector id="S-W16-TP5" type="load-switch-10kV"/>
    <cable id="W16" type="cable-10kV" length="0.85"/>
    <breaker id="Q-W16-RP1" type="breaker-10kV"/>
  </chain>

  <!-- Each station of the loop has one transformer, so its customers wait while that is replaced. -->
  <bus id="TP1-LV" type="board-0.4kV"/>
  <bus id="TP2-LV" type="board-0.4kV"/>
  <bus id="TP3-LV" type="board-0.4kV"/>
  <bus id="TP4-LV" type="board-0.4kV"/>
  <bus id="TP5-LV" type="board-0.4kV"/>
  <chain from="TP1" to="TP1-LV">
    <fuse id="F-TP1" type="fuse-10kV"/>
    <transformer id="T-TP1" type="transformer-10/0.4kV"/>
  </chain>
  <chain from="TP2" to="TP2-LV">
    <fuse id="F-TP2" type="fuse-10kV"/>
    <transformer id="T-TP2" type="transformer-10/0.4kV"/>
  </chain>
  <chain from="TP3" to="TP3-LV">
    <fuse id="F-TP3" type="fuse-10kV"/>
    <transformer id="T-TP3" type="transformer-10/0.4kV"/>
  </chain>
  <chain from="TP4" to="TP4-LV">
    <fuse id="F-TP4" type="fuse-10kV"/>
    <transformer id="T-TP4" type="transformer-10/0.4kV"/>
  </chain>
  <chain from="TP5" to="TP5-LV">
    <fuse id="F-TP5" type="fuse-10kV"/>
    <transformer id="T-TP5" type="transformer-10/0.4kV"/>
  </chain>
  <load id="housing-1" bus="TP1-LV" type="homes" customers="320" power="290 kW"/>
  <load id="housing-2" bus="TP2-LV" type="homes" customers="280" power="250 kW"/>
  <load id="shops" bus="TP2-LV" type="services" customers="24" power="110 kW"/>
  <load id="housing-3" bus="TP3-LV" type="homes" customers="360" power="330 kW"/>
  <load id="housing-4" bus="TP4-LV" type="homes" customers="210" power="190 kW"/>
  <load id="street-lighting" bus="TP4-LV" type="services" customers="1" power="25 kW"/>
  <load id="housing-5" bus="TP5-LV" type="homes" customers="300" power="270 kW"/>

  <!-- A water pumping station, with one 10 kV motor on each section of RP1. -->
  <bus id="pumps-1"/>
  <bus id="pumps-2"/>
  <chain from="RP1-I" to="pumps-1">
    <breaker id="Q-W21-RP1" type="breaker-10kV"/>
    <cable id="W21" type="cable-10kV" length="0.35"/>
  </chain>
  <chain from="RP1-II" to="pumps-2">
    <breaker id="Q-W22-RP1" type="breaker-10kV"/>
    <cable id="W22" type="cable-10kV" length="0.35"/>
  </chain>
  <motor id="pump-1" bus="pumps-1" type="pump-motor" customers="1" power="315 kW"/>
  <motor id="pump-2" bus="pumps-2" type="pump-motor" customers="1" power="315 kW"/>

  <!-- A double-radial chain from RP2: two cables pass through TP6, TP7 and TP8. Each station has
       two transformers and an automatic transfer at 0.4 kV. TP6 feeds the hospital. -->
  <bus id="TP6-I" type="section-10kV"/>
  <bus id="TP6-II" type="section-10kV"/>
  <bus id="TP6-LV-I" type="board-0.4kV"/>
  <bus id="TP6-LV-II" type="board-0.4kV"/>
  <chain from="RP2-I" to="TP6-I">
    <breaker id="Q-W31-RP2" type="breaker-10kV"/>
    <cable id="W31" type="cable-10kV" length="0.5"/>
    <disconnector id="S-W31-TP6" type="load-switch-10kV"/>
  </chain>
  <chain from="RP2-II" to="TP6-II">
    <breaker id="Q-W32-RP2" type="breaker-10kV"/>
    <cable id="W32" type="cable-10kV" length="0.5"/>
    <disconnector id="S-W32-TP6" type="load-switch-10kV"/>
  </chain>
  <chain from="TP6-I" to="TP6-LV-I">
    <fuse id="F-TP6-I" type="fuse-10kV"/>
    <transformer id="T-TP6-I" type="transformer-10/0.4kV"/>
    <breaker id="Q-TP6-I" type="breaker-0.4kV"/>
  </chain>
  <chain from="TP6-II" to="TP6-LV-II">
    <fuse id="F-TP6-II" type="fuse-10kV"/>
    <transformer id="T-TP6-II" type="transformer-10/0.4kV"/>
    <breaker id="Q-TP6-II" type="breaker-0.4kV"/>
  </chain>
  <breaker id="TP6-ATS" from="TP6-LV-I" to="TP6-LV-II" type="breaker-0.4kV" normally-open="true" automatic="true"/>
  <load id="hospital-wards" bus="TP6-LV-I" type="hospital" customers="1" power="260 kW"/>
  <load id="hospital-services" bus="TP6-LV-II" type="hospital" customers="1" power="180 kW"/>

  <!-- TP7 feeds a school and a block of flats. -->
  <bus id="TP7-I" type="section-10kV"/>
  <bus id="TP7-II" type="section-10kV"/>
  <bus id="TP7-LV-I" type="board-0.4kV"/>
  <bus id="TP7-LV-II" type="board-0.4kV"/>
  <chain from="TP6-I" to="TP7-I">
    <disconnector id="S-W33-TP6" type="load-switch-10kV"/>
    <cable id="W33" type="cable-10kV" length="0.6"/>
    <disconnector id="S-W33-TP7" type="load-switch-10kV"/>
  </chain>
  <chain from="TP6-II" to="TP7-II">
    <disconnector id="S-W34-TP6" type="load-switch-10kV"/>
    <cable id="W34" type="cable-10kV" length="0.6"/>
    <disconnector id="S-W34-TP7" type="load-switch-10kV"/>
  </chain>
  <chain from="TP7-I" to="TP7-LV-I">
    <fuse id="F-TP7-I" type="fuse-10kV"/>
    <transformer id="T-TP7-I" type="transformer-10/0.4kV"/>
    <breaker id="Q-TP7-I" type="breaker-0.4kV"/>
  </chain>
  <chain from="TP7-II" to="TP7-LV-II">
    <fuse id="F-TP7-II" type="fuse-10kV"/>
    <transformer id="T-TP7-II" type="transformer-10/0.4kV"/>
    <breaker id="Q-TP7-II" type="breaker-0.4kV"/>
  </chain>
  <breaker id="TP7-ATS" from="TP7-LV-I" to="TP7-LV-II" type="breaker-0.4kV" normally-open="true" automatic="true"/>
  <load id="school" bus="TP7-LV-I" type="services" customers="1" power="140 kW"/>
  <load id="housing-6" bus="TP7-LV-II" type="homes" customers="240" power="220 kW"/>

  <!-- TP8 ends the chain, and feeds two tower blocks. -->
  <bus id="TP8-I" type="section-10kV"/>
  <bus id="TP8-II" type="section-10kV"/>
  <bus id="TP8-LV-I" type="board-0.4kV"/>
  <bus id="TP8-LV-II" type="board-0.4kV"/>
  <chain from="TP7-I" to="TP8-I">
    <disconnector id="S-W35-TP7" type="load-switch-10kV"/>
    <cable id="W35" type="cable-10kV" length="0.45"/>
    <disconnector id="S-W35-TP8" type="load-switch-10kV"/>
  </chain>
  <chain from="TP7-II" to="TP8-II">
    <disconnector id="S-W36-TP7" type="load-switch-10kV"/>
    <cable id="W36" type="cable-10kV" length="0.45"/>
    <disconnector id="S-W36-TP8" type="load-switch-10kV"/>
  </chain>
  <chain from="TP8-I" to="TP8-LV-I">
    <fuse id="F-TP8-I" type="fuse-10kV"/>
    <transformer id="T-TP8-I" type="transformer-10/0.4kV"/>
    <breaker id="Q-TP8-I" type="breaker-0.4kV"/>
  </chain>
  <chain from="TP8-II" to="TP8-LV-II">
    <fuse id="F-TP8-II" type="fuse-10kV"/>
    <transformer id="T-TP8-II" type="transformer-10/0.4kV"/>
    <breaker id="Q-TP8-II" type="breaker-0.4kV"/>
  </chain>
  <breaker id="TP8-ATS" from="TP8-LV-I" to="TP8-LV-II" type="breaker-0.4kV" normally-open="true" automatic="true"/>
  <load id="tower-1" bus="TP8-LV-I" type="homes" customers="410" power="380 kW"/>
  <load id="tower-2" bus="TP8-LV-II" type="homes" customers="390" power="360 kW"/>

  <!-- The hospital's essential board has a standby diesel set, which fails to start 3 times in 100.
       The board's incomer is one-way, so the set feeds nothing else. -->
  <bus id="essential" type="board-0.4kV"/>
  <bus id="diesel-room"/>
  <breaker id="Q-essential" from="TP6-LV-I" to="essential" type="breaker-0.4kV" one-way="true"/>
  <generator id="diesel" bus="diesel-room" open-circuit="0.5" repair-time="24"/>
  <breaker id="diesel-ATS" from="diesel-room" to="essential" normally-open="true" automatic="true"
           stuck-probability="0.03" switching-time="15 min"/>
  <load id="hospital-theatres" bus="essential" type="hospital" customers="1" power="60 kW"/>
</network>
