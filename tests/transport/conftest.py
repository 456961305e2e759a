from motion_caches import capytaine as capytaine
from motion_caches import private_caches as private_caches
