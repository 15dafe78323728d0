<?xml version="1.0" encoding="UTF-8"?>
<!-- In mm: a block, 0.8 wide and 1.2 high, whose side x = 0 leans out ever further with height. -->
<xml>
 <Geometry type="TensorBSpline3">
  <Basis type="TensorBSplineBasis3">
   <Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
  </Basis>
  <coefs geoDim="3">
    0 0 0      0.8 0 0       0 0.8 0      0.8 0.8 0
    0 0 0.6    0.8 0 0.6     0 0.8 0.6    0.8 0.8 0.6
   -1 0 1.2    0.8 0 1.2    -1 0.8 1.2    0.8 0.8 1.2
  </coefs>
 </Geometry>
</xml>
