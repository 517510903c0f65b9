*SENSE:Minimize
NAME          model
ROWS
 N  OBJ
 E  _C1
 G  _C2
 L  _C3
COLUMNS
    MARK      'MARKER'                 'INTORG'
    balance   _C1       -1.000000000000e+00
    balance   _C2        1.000000000000e+00
    balance   _C3        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    coins0    _C1        2.300000000000e+01
    coins0    OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    coins1    _C1        1.700000000000e+01
    coins1    OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    coins2    _C1       -1.100000000000e+01
    coins2    OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    coins3    _C1       -7.000000000000e+00
    coins3    OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       _C1        6.800000000000e+01
    RHS       _C2       -1.000000000000e+00
    RHS       _C3        1.000000000000e+00
BOUNDS
 FR BND       balance 
 LO BND       coins0     0.000000000000e+00
 LO BND       coins1     0.000000000000e+00
 LO BND       coins2     0.000000000000e+00
 LO BND       coins3     0.000000000000e+00
ENDATA
