\* Source Pyomo model name=unknown *\

max 
goal:
+10 ONE_VAR_CONSTANT
+5.5 x(item0)
+3.3000000000000003 x(item1)
+5.5 x(item2)
+4.4 x(item3)
+3.3000000000000003 x(item4)
+5.5 x(item5)
+9.9 x(item6)
+3.3000000000000003 x(item7)
+9.9 x(item8)
+1.1 x(item9)

s.t.

c_u_rows(1)_:
+1.6666666666666667 x(item0)
+2.0 x(item1)
+2.0 x(item2)
+2.6666666666666665 x(item3)
+3.0 x(item4)
+3.0 x(item5)
+0.6666666666666666 x(item6)
+3.0 x(item7)
+1.3333333333333333 x(item8)
+3.0 x(item9)
<= 7

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= x(item0) <= 1
   0 <= x(item1) <= 1
   0 <= x(item2) <= 1
   0 <= x(item3) <= 1
   0 <= x(item4) <= 1
   0 <= x(item5) <= 1
   0 <= x(item6) <= 1
   0 <= x(item7) <= 1
   0 <= x(item8) <= 1
   0 <= x(item9) <= 1
general
  x(item0)
  x(item1)
  x(item2)
  x(item3)
  x(item4)
  x(item5)
  x(item6)
  x(item7)
  x(item8)
  x(item9)
end
