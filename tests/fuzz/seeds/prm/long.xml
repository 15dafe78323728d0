<?xml version="1.0" encoding="utf-8"?>
<ParameterHandler><!-- a --><Title>&lt;&#233;<![CDATA[x]]></Title>
<Laser><Spot_20radius><value>2</value><pattern>0</pattern></Spot_20radius></Laser></ParameterHandler>
